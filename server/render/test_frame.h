#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace dotlight::render {

/// Single dots to light in place of the canvas, with the chips checked more often.
struct TestFrame {
  struct Dot {
    std::size_t chip = 0;
    std::size_t dot = 0;
    std::uint16_t level = 0;
  };

  std::uint64_t number = 0;  ///< 0 while there is no test.
  std::vector<Dot> dots;
};

}  // namespace dotlight::render
