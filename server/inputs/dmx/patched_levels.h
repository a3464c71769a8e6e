#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "config/config.h"
#include "server/frame/source_table.h"
#include "server/inputs/dmx/decode.h"
#include "server/inputs/live_mode.h"
#include "server/inputs/wire.h"

namespace dotlight::inputs {

/// The levels of the channels in an input's patches, and the source that shows them, with one
/// region for each patch. A patch is live while any of its universes is live.
class PatchedLevels {
 public:
  /// An expiry that is never reached, but that a fade can still be added to.
  static constexpr TimePoint kNever{Duration::max() / 2};

  /// `config` and `input` must outlive this object.
  PatchedLevels(const config::Config& config, const config::Input& input,
                std::unique_ptr<frame::Source> source);

  /// Stores levels from the first channel of a universe. The whole universe stays live for the
  /// input's timeout, counted from `last_seen`.
  void Write(unsigned universe, Bytes levels, TimePoint last_seen) {
    Store(universe, 0, levels, last_seen, true);
  }

  /// Stores levels from an offset, which counts the channels of all universes from 0. Only the
  /// patches that contain one of these channels are kept live. Returns whether there is any such
  /// patch.
  bool WriteAt(std::uint64_t offset, Bytes levels, TimePoint last_seen);

  /// Makes a live universe expire at `until`, which may be sooner or later than before. It does
  /// nothing to a universe that has already expired.
  void SetExpiry(unsigned universe, TimePoint now, TimePoint until);

  /// Acts as `SetExpiry` on every live patch.
  void SetExpiryOfAll(TimePoint now, TimePoint until);

  /// Takes every patch off the canvas, whatever `on_loss` says.
  void End();

  /// Carries out a command, and publishes the result. Returns the override that is then in force.
  Override Control(const LiveCommand& command, TimePoint now);

  /// Sets all levels of a universe to 0, without changing when it expires.
  void Clear(unsigned universe);

  /// Makes a patch that lies in one universe start at channel `first` of it, counted from 0.
  void Move(std::size_t patch, std::size_t first);

  /// Publishes the patches' regions to the source, if anything has changed.
  void Publish(TimePoint now);

  /// Goes on with what the input before a reload was showing, so that the picture does not blink.
  /// Each patch takes the levels of the old patch with the same channels, or else of the one with
  /// the same pixels. They are decoded by the new configuration, and expire when they would have.
  void TakeOverFrom(const PatchedLevels& previous, TimePoint now);

  void SetOnLoss(config::OnLoss on_loss);
  [[nodiscard]] config::OnLoss on_loss() const { return on_loss_; }

  /// `levels` and `expires` must be given a patched universe.
  [[nodiscard]] Bytes levels(unsigned universe) const { return universes_.at(universe).levels; }
  [[nodiscard]] TimePoint expires(unsigned universe) const {
    return universes_.at(universe).expires;
  }

 private:
  struct PatchState;

  struct UniverseLevels {
    std::array<std::uint8_t, config::kUniverseSize> levels{};
    TimePoint expires;
    std::vector<PatchState*> patches;
  };

  struct PatchState {
    const config::Patch* patch = nullptr;
    std::vector<config::ChannelRun> runs;
    TimePoint expires;  ///< The time at which the last of its universes expires.
    bool changed = false;
  };

  /// Implements `Write` and `WriteAt`. With `renew_all`, the universe's live patches stay live
  /// even if the levels do not reach them. Returns whether the levels reach any patch.
  bool Store(unsigned universe, std::size_t first, Bytes levels, TimePoint last_seen,
             bool renew_all);
  /// Sets `channels` to the levels of a patch's channels, joined end to end.
  void JoinChannels(const PatchState& patched, std::vector<std::uint8_t>& channels) const;
  void Decode(const PatchState& patched, render::SourceRegion& region, TimePoint now);

  const config::Input& input_;
  std::vector<const config::Chip*> chips_;
  double gamma_;
  Curve curve_;
  std::unique_ptr<frame::Source> source_;
  config::OnLoss on_loss_;
  std::map<unsigned, UniverseLevels> universes_;
  std::vector<PatchState> patches_;
  std::vector<render::SourceRegion> regions_;  ///< One region for each entry of `patches_`.
  /// The channels of the patch that is being decoded, joined end to end.
  std::vector<std::uint8_t> channels_;
  bool changed_ = false;
  bool held_ = false;  ///< Whether levels stay without a timeout.
  Override override_ = Override::kNone;
};

}  // namespace dotlight::inputs
