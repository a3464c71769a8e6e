#include "config/layout/wiring_table.h"

#include <algorithm>
#include <array>

#include "base/text.h"
#include "config/config.h"
#include "config/parsers/csv.h"

namespace dotlight::config {
namespace {

constexpr auto kWiringColumns =
    std::to_array<std::string_view>({"chip", "line", "sink", "color", "x", "y"});
constexpr unsigned kWhiteBit = 1U << static_cast<unsigned>(Channel::kWhite);

Channel ReadChannel(const CsvRow& row) {
  const std::string text = Lowercase(row.cells[3]);
  for (const Channel channel : {Channel::kRed, Channel::kGreen, Channel::kBlue, Channel::kWhite}) {
    if (text == Name(channel) || text == Name(channel).substr(0, 1)) return channel;
  }
  Refuse("on line {}, 'color' must be red, green, blue or white, but is {}", row.line,
         Quote(row.cells[3]));
}

}  // namespace

WiringTable::WiringTable(const std::string& csv) {
  for (const CsvRow& row : ReadCsv(csv, kWiringColumns)) {
    const auto index = [&](std::size_t column) {
      return row.Index(column, kWiringColumns[column], kMaxCanvasPixels);
    };
    auto& [first_line, rows] =
        chips_.try_emplace(row.cells[0], row.line, std::vector<Row>()).first->second;
    // A row with no x and y stands for an LED that is not fitted.
    if (row.cells[4].empty() && row.cells[5].empty()) continue;
    const Row& added = rows.emplace_back(
        Row{row.line, index(1), index(2), ReadChannel(row), {index(4), index(5)}});
    channels_[added.position] |= 1U << static_cast<unsigned>(added.channel);
  }
  if (channels_.empty()) Refuse("it lists no LED");
}

std::vector<Pixel> WiringTable::PixelsOf(const std::string& chip,
                                         const hal::Settings& settings) const {
  std::vector<Pixel> pixels;
  std::array<int, hal::kMaxDots> listed_on{};
  for (const Row& row : chips_.at(chip).second) {
    if (row.line >= settings.lines || row.sink >= settings.sinks) {
      Refuse(
          "line {} names line {}, sink {} of {}, whose lines run from 0 to {} and sinks from 0 to "
          "{}",
          row.file_line, row.line, row.sink, Quote(chip), settings.lines - 1, settings.sinks - 1);
    }
    const std::size_t dot = row.line * settings.sinks + row.sink;
    if (listed_on[dot] != 0)
      Refuse("line {} is about the same dot as line {}", row.file_line, listed_on[dot]);
    listed_on[dot] = row.file_line;

    auto pixel = std::ranges::find(pixels, row.position,
                                   [](const Pixel& each) { return Coordinates(each.x, each.y); });
    if (pixel == pixels.end()) {
      const unsigned channels = channels_.at(row.position);
      const PixelKind kind = (channels & kWhiteBit) == 0 ? PixelKind::kRgb : PixelKind::kRgbw;
      pixel = pixels.insert(pixel, {row.position.first,
                                    row.position.second,
                                    channels == kWhiteBit ? PixelKind::kMono : kind,
                                    {}});
    }
    pixel->leds.push_back({dot, row.channel});
  }
  return pixels;
}

void WiringTable::CheckChips(std::span<const std::string_view> chips) const {
  for (const auto& [chip, listed] : chips_) {
    if (std::ranges::count(chips, chip) > 0) continue;
    const bool ascii = std::ranges::all_of(chip, [](unsigned char byte) { return byte < 0x80; });
    Refuse("line {} names the chip {}, which there is not; {}", listed.first, Quote(chip),
           ascii ? Suggest(chip, chips)
                 : "if it looks right, copy it from the configuration and save the file as UTF-8");
  }
}

}  // namespace dotlight::config
