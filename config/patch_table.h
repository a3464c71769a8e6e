#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/config.h"

namespace dotlight::config {

/// A range of consecutive channels that one patch takes from one universe, or from DDP's bytes.
struct PatchRow {
  std::string_view input;
  const Patch* patch = nullptr;
  bool offsets = false;  ///< True for DDP, where `run` is one whole range of the patch.
  ChannelRun run;
  /// The first and last pixel or dot that the channels reach, counted within the patch from 0.
  std::size_t first_item = 0;
  std::size_t last_item = 0;

  [[nodiscard]] std::uint64_t offset() const { return patch->offset() + run.first; }
};

/// Returns the rows of all inputs. The rows point into `config`.
std::vector<PatchRow> PatchTable(const Config& config);

/// Returns text such as "sACN universe 2, channels 1 to 510: pixels (2, 7) to (3, 14), 8-bit rgb".
std::string Describe(const PatchRow& row);

/// Formats an Art-Net universe as in "291 (1:2:3)", because consoles use both forms.
std::string FormatPortAddress(unsigned universe);

}  // namespace dotlight::config
