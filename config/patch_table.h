#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/config.h"

namespace dotlight::config {

/// Consecutive channels that one patch takes of one universe, or of DDP.
struct PatchRow {
  std::string_view input;
  const Patch* patch = nullptr;
  bool offsets = false;  ///< DDP's: `run` is one of the patch's stretches.
  ChannelRun run;
  /// The first and last pixel or dot that the channels reach, counted within the patch from 0.
  std::size_t first_item = 0;
  std::size_t last_item = 0;

  [[nodiscard]] std::uint64_t offset() const { return patch->offset() + run.first; }
};

/// The rows point into `config`.
std::vector<PatchRow> PatchTable(const Config& config);

/// Such as "sACN universe 2, channels 1 to 510: pixels (2, 7) to (3, 14), 8-bit rgb".
std::string Describe(const PatchRow& row);

/// Such as "291 (1:2:3)", since consoles use both forms.
std::string FormatPortAddress(unsigned universe);

}  // namespace dotlight::config
