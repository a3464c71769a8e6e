#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "config/config.h"
#include "server/frame/source_table.h"
#include "server/inputs/wire.h"

namespace dotlight::inputs {

/// The channels that an input's patches take, and the source that shows them, a layer to a patch.
/// A patch is live while any of its universes is.
class PatchedLevels {
 public:
  /// `config` and `input` must outlive this.
  PatchedLevels(const config::Config& config, const config::Input& input,
                std::unique_ptr<frame::Source> source);

  /// Stores a universe's first levels, and keeps all of it live for the input's timeout from
  /// `last_seen`.
  void Write(unsigned universe, Bytes levels, TimePoint last_seen) {
    Store(universe, 0, levels, last_seen, true);
  }

  /// Stores levels from channel `first`, counted from 0, and keeps only the patches that take one
  /// of them live. Returns whether there is any.
  bool WriteSome(unsigned universe, std::size_t first, Bytes levels, TimePoint last_seen) {
    return Store(universe, first, levels, last_seen, false);
  }

  /// For a universe that is live: makes it so until `until`, sooner or later than it would have
  /// been.
  void SetExpiry(unsigned universe, TimePoint now, TimePoint until);

  /// Sets a universe to 0, and leaves it as live as it was.
  void Clear(unsigned universe);

  /// Hands the patches to the source, if anything has changed.
  void Publish(TimePoint now);

  void SetOnLoss(config::OnLoss on_loss);
  [[nodiscard]] config::OnLoss on_loss() const { return on_loss_; }

  /// These two are for a patched universe.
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
    TimePoint expires;  ///< When the last of its universes does.
    bool changed = false;
  };

  bool Store(unsigned universe, std::size_t first, Bytes levels, TimePoint last_seen,
             bool keeps_all);
  void Decode(const PatchState& patched, render::SourceRegion& region, TimePoint now);

  const config::Input& input_;
  std::vector<const config::Chip*> chips_;
  double gamma_;
  std::unique_ptr<frame::Source> source_;
  config::OnLoss on_loss_;
  std::map<unsigned, UniverseLevels> universes_;
  std::vector<PatchState> patches_;
  std::vector<render::SourceRegion> regions_;  ///< One for each of those.
  std::vector<std::uint8_t> channels_;         ///< Of the patch being decoded, end to end.
  bool changed_ = false;
};

}  // namespace dotlight::inputs
