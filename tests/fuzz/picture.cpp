// Fuzzes pictures of every format: the limits, Exif, the compositing of frames, and scaling.

#include "effects/media/decode.h"
#include "tests/fuzz/fuzzer.h"

namespace dotlight::test {
namespace {

void FuzzPicture(std::string_view input) {
  const auto fit = static_cast<effects::Fit>(input.size() % 3);
  effects::Canvas canvas({7, 5});
  Accepts([&] {
    const auto picture =
        effects::LoadPicture(Folder().Write("picture", std::string(input)), canvas.size(), fit);
    for (const double share : {0.0, 0.5, 1.0}) picture->Draw(canvas, {share * picture->seconds()});
  });
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzPicture)
