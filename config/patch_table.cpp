#include "config/patch_table.h"

#include <fmt/core.h>

namespace dotlight::config {
namespace {

/// Returns the patch's ranges as runs that are not split by universe, since DDP has none.
std::vector<ChannelRun> UnsplitRuns(const Patch& patch) {
  std::vector<ChannelRun> runs;
  runs.reserve(patch.local_ranges.size());
  for (std::size_t position = 0; const auto& [first, count] : patch.local_ranges) {
    runs.push_back({0, first, count, position});
    position += count;
  }
  return runs;
}

void AddRows(std::string_view name, const Input& input, std::vector<PatchRow>& rows) {
  const bool offsets = HasOffsets(name);
  for (const Patch& patch : input.patches) {
    const std::size_t item_channels =
        (patch.kind == Patch::Kind::kPixels ? patch.order.size() : 1) * patch.depth / 8;
    for (const ChannelRun& run : offsets ? UnsplitRuns(patch) : patch.Runs()) {
      rows.push_back({name, &patch, offsets, run, run.position / item_channels,
                      (run.position + run.count - 1) / item_channels});
    }
  }
}

std::string DescribeChannels(const PatchRow& row) {
  if (row.offsets) {
    return fmt::format("offsets {} to {}", row.offset(), row.offset() + row.run.count - 1);
  }
  return fmt::format("universe {}, channels {} to {}",
                     row.input == kArtNetName ? FormatPortAddress(row.run.universe)
                                              : std::to_string(row.run.universe),
                     row.run.first + 1, row.run.first + row.run.count);
}

std::string DescribeTarget(const PatchRow& row) {
  const Patch& patch = *row.patch;
  const std::string zone = patch.target.empty() ? "" : fmt::format(" in '{}'", patch.target);
  if (patch.kind == Patch::Kind::kControl) return "dimmer, effect, speed, red, green, blue" + zone;
  if (patch.kind == Patch::Kind::kDots) {
    return fmt::format("dots {} to {} of '{}', {}-bit", row.first_item, row.last_item, patch.target,
                       patch.depth);
  }
  const auto coordinates = [&](std::size_t pixel) {
    return fmt::format("({}, {})", patch.rect.x + pixel % patch.rect.size.width,
                       patch.rect.y + pixel / patch.rect.size.width);
  };
  return fmt::format("pixels {} to {}{}, {}-bit {}", coordinates(row.first_item),
                     coordinates(row.last_item), zone, patch.depth, FormatColorOrder(patch.order));
}

}  // namespace

std::vector<PatchRow> PatchTable(const Config& config) {
  std::vector<PatchRow> rows;
  if (config.artnet) AddRows(kArtNetName, *config.artnet, rows);
  if (config.sacn) AddRows(kSacnName, *config.sacn, rows);
  if (config.ddp) AddRows(kDdpName, *config.ddp, rows);
  if (config.wled) AddRows(kWledName, *config.wled, rows);
  return rows;
}

std::string Describe(const PatchRow& row) {
  return fmt::format("{} {}: {}", row.input, DescribeChannels(row), DescribeTarget(row));
}

std::string FormatPortAddress(unsigned universe) {
  return fmt::format("{} ({}:{}:{})", universe, universe >> 8, universe >> 4 & 0xF, universe & 0xF);
}

}  // namespace dotlight::config
