// Fuzzes the files that a configuration names. The first byte selects the kind of file.

#include <array>

#include "base/text.h"
#include "config/yaml/load.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/support/configs.h"

namespace dotlight::test {
namespace {

struct LayoutKind {
  const char* file;
  const char* chip_keys;
  const char* keys;
};

constexpr auto kLayoutKinds = std::to_array<LayoutKind>({
    {"map.json", "", "led_map: map.json"},
    {"map.json", "", "led_map: {file: map.json, width: 3}"},
    {"map.xmodel", "", "led_map: map.xmodel"},
    {"map.xml", "", "led_map: {file: map.xml, model: Bell}"},
    {"table.csv", "", "wiring: table.csv"},
    {"table.csv", ", calibration: table.csv", ""},
});

void FuzzLayout(std::string_view input) {
  const LayoutKind& kind = kLayoutKinds[TakeByte(input) % kLayoutKinds.size()];
  Folder().Write(kind.file, std::string(input));
  const config::LoadResult loaded = config::LoadText(
      OneChip(std::string("name: a, part: LP5862, max_current_ma: 5") + kind.chip_keys, kind.keys),
      {}, Folder().path);
  for (const config::Problem& problem : loaded.problems.stored())
    Require(IsPrintable(problem.message), "a message is one line of text");
  if (!loaded.config) return;

  const effects::Size canvas = loaded.config->canvas;
  Require(canvas.area() > 0 && canvas.area() <= config::kMaxCanvasPixels, "the canvas is in range");
  const config::Chip& chip = *loaded.config->chips().front();
  hal::DotSet used;
  for (const config::Pixel& pixel : chip.pixels) {
    Require(pixel.x < canvas.width && pixel.y < canvas.height, "a pixel is on the canvas");
    for (const config::Led& led : pixel.leds) {
      Require(led.dot < chip.settings->dot_count() && !used[led.dot], "a dot has one pixel");
      used.set(led.dot);
    }
  }
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzLayout)
