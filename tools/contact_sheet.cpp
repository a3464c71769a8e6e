// Draws every built-in effect into one PNG: on a panel, on one chip at two moments, and on a strip.

#include <png.h>

#include <cstdio>
#include <vector>

#include "config/parameters.h"
#include "effects/effect.h"
#include "effects/text/text_line.h"

namespace dotlight {
namespace {

using effects::Canvas;
using effects::Rgb;
using effects::Size;

constexpr std::size_t kPitch = 6;  ///< The distance between LEDs, in image pixels.
constexpr std::size_t kColumns = 5;
constexpr Size kCell{41 * kPitch, 25 * kPitch};
constexpr Rgb kBackground = Rgb::Hex(0x0C0D12);
constexpr Rgb kUnlit = Rgb::Hex(0x15161C);

void DrawLeds(effects::Visual& visual, Size size, double seconds, Canvas& sheet, std::size_t left,
              std::size_t top) {
  Canvas leds(size);
  visual.Draw(
      leds,
      {.seconds = seconds, .time_of_day = 10 * 3600 + 48 * 60 + 20, .sound = {.made_up = true}});
  for (std::size_t y = 0; y < size.height * kPitch; ++y) {
    for (std::size_t x = 0; x < size.width * kPitch; ++x) {
      if (x % kPitch == kPitch - 1 || y % kPitch == kPitch - 1) continue;
      const Rgb light = Rgb::Of(leds.Row(y / kPitch)[x / kPitch]);
      sheet.Row(top + y)[left + x] = (light + kUnlit * (effects::kWhite + light * -1)).ToColor();
    }
  }
}

void DrawName(std::string_view name, Canvas& sheet, std::size_t left, std::size_t top) {
  const effects::TextLine text_line = effects::LayOutText(name, effects::kFontRows);
  for (std::size_t y = 0; y < 2 * text_line.rows; ++y) {
    for (std::size_t x = 0; x < 2 * text_line.width(); ++x) {
      const double ink = text_line.Ink(static_cast<double>(x) / 2, static_cast<double>(y) / 2, 0.5);
      sheet.Row(top + y)[left + x] = Mix(kBackground, Rgb::Hex(0xC8CCDC), ink).ToColor();
    }
  }
}

bool Write(const char* path) {
  const auto all = effects::AllEffects();
  Canvas sheet({kColumns * kCell.width + 2 * kPitch,
                (all.size() + kColumns - 1) / kColumns * kCell.height + 2 * kPitch});
  std::ranges::fill(sheet.pixels(), kBackground.ToColor());
  for (std::size_t i = 0; i < all.size(); ++i) {
    const std::size_t left = 2 * kPitch + i % kColumns * kCell.width;
    const std::size_t top = 5 * kPitch + i / kColumns * kCell.height;
    effects::EffectInstance instance(*all[i], config::BindArguments(all[i]->parameters, {}));
    DrawName(all[i]->name, sheet, left, top - 4 * kPitch);
    DrawLeds(instance, {24, 17}, 21.56, sheet, left, top);
    DrawLeds(instance, {6, 11}, 21.56, sheet, left + 25 * kPitch, top);
    DrawLeds(instance, {6, 11}, 22.3, sheet, left + 32 * kPitch, top);
    DrawLeds(instance, {38, 1}, 21.56, sheet, left, top + 18 * kPitch);
  }
  std::vector<std::uint8_t> bytes;
  for (const effects::Color color : sheet.pixels()) {
    for (const unsigned value : {color.red, color.green, color.blue})
      bytes.push_back(static_cast<std::uint8_t>(value >> 8));
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(sheet.size().width);
  image.height = static_cast<png_uint_32>(sheet.size().height);
  image.format = PNG_FORMAT_RGB;
  return png_image_write_to_file(&image, path, 0, bytes.data(), 0, nullptr) != 0;
}

}  // namespace
}  // namespace dotlight

int main(int argc, char** argv) try {
  if (argc == 2 && dotlight::Write(argv[1])) return 0;
  std::fputs("usage: contact_sheet FILE.png, in a folder that can be written\n", stderr);
  return 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
