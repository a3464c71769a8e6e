#pragma once

#include <set>
#include <string>

#include "server/api/controller/catalog.h"
#include "server/api/wled/ids.h"

namespace dotlight::api::wled {

/// What can be played, under WLED's numbers. It does not change once it is made.
class Lists {
 public:
  /// Gives a number to everything that `ids` lacks, and saves them if there is any.
  Lists(Controller& controller, v1::WledState& ids, const StateFolder& folder);

  [[nodiscard]] const Catalog& catalog() const { return catalog_; }
  [[nodiscard]] const v1::WledState& ids() const { return ids_; }

  // These return WLED's JSON. A name that is gone keeps its place as "RSVD", which clients hide.
  [[nodiscard]] std::string Effects() const;
  [[nodiscard]] std::string Palettes() const;
  [[nodiscard]] std::string Presets() const;

  // These return the numbers that can be chosen, in rising order. Palette 0 is the effect's own.
  [[nodiscard]] std::vector<int> EffectIds() const;
  [[nodiscard]] std::vector<int> PaletteIds() const;
  [[nodiscard]] std::vector<int> PresetIds() const;

  /// Returns the number of a preset or a playlist, given its label and its name, or else -1.
  [[nodiscard]] int PresetId(std::string_view label, const std::string& name) const;

  /// Returns a layer's name in the list of effects.
  static std::string NameOf(const v1::Layer& layer);

 private:
  Catalog catalog_;
  v1::WledState ids_;
  std::set<std::string> effects_;
  std::set<std::string> palettes_;
  std::set<std::string> presets_;
};

}  // namespace dotlight::api::wled
