// Fuzzes FSEQ shows, which are read forwards, backwards and again after an error.

#include "effects/media/show.h"

#include "tests/fuzz/fuzzer.h"

namespace dotlight::test {
namespace {

void FuzzShow(std::string_view input) {
  effects::Canvas canvas({4, 1});
  Accepts([&] {
    effects::Show show(Folder().Write("show.fseq", std::string(input)), {0, 3, SIZE_MAX, 1000});
    Require(show.seconds() > 0, "a show has a length");
    for (const double seconds : {0.0, 0.03, 0.3, show.seconds() - 1e-4, 0.06})
      Accepts([&] { show.Draw(canvas, {seconds}); });
  });
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzShow)
