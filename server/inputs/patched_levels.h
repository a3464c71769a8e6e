#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "config/config.h"
#include "server/engine/sources.h"
#include "server/inputs/wire.h"

namespace dotlight::inputs {

/// The channels that an input's patches take, and the source that shows them, a layer to a patch.
/// A patch is live while any of its universes is.
class PatchedLevels {
 public:
  /// `config` and `input` must outlive this.
  PatchedLevels(const config::Config& config, const config::Input& input,
                std::unique_ptr<engine::Source> source);

  /// Stores a universe's first levels, and keeps all of it live for the input's timeout from
  /// `heard`.
  void Write(unsigned universe, Bytes levels, TimePoint heard) {
    Store(universe, 0, levels, heard, true);
  }

  /// Stores levels from channel `first`, counted from 0, and keeps only the patches that take one
  /// of them live. Returns whether there is any.
  bool WriteSome(unsigned universe, std::size_t first, Bytes levels, TimePoint heard) {
    return Store(universe, first, levels, heard, false);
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
  struct Patched;

  struct Universe {
    std::array<std::uint8_t, config::kUniverseSize> levels{};
    TimePoint expires;
    std::vector<Patched*> patches;
  };

  struct Patched {
    const config::Patch* patch = nullptr;
    std::vector<config::Run> runs;
    TimePoint expires;  ///< When the last of its universes does.
    bool changed = false;
  };

  bool Store(unsigned universe, std::size_t first, Bytes levels, TimePoint heard, bool keeps_all);
  void Decode(const Patched& patched, engine::Layer& layer, TimePoint now);

  const config::Input& input_;
  std::vector<const config::Chip*> chips_;
  double gamma_;
  std::unique_ptr<engine::Source> source_;
  config::OnLoss on_loss_;
  std::map<unsigned, Universe> universes_;
  std::vector<Patched> patches_;
  std::vector<engine::Layer> layers_;   ///< One for each of those.
  std::vector<std::uint8_t> channels_;  ///< Of the patch being decoded, end to end.
  bool changed_ = false;
};

}  // namespace dotlight::inputs
