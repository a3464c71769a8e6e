#include "effects/canvas.h"

#include <algorithm>
#include <cmath>

namespace dotlight::effects {

std::string Canvas::To8Bit(double gain) const {
  std::string rgb;
  rgb.reserve(3 * pixels_.size());
  for (const Color color : pixels_) {
    for (const double value : {color.red, color.green, color.blue}) {
      rgb.push_back(static_cast<char>(
          std::lround(std::min(value + color.white, 65'535.0) * gain * color.opacity() / 257)));
    }
  }
  return rgb;
}

}  // namespace dotlight::effects
