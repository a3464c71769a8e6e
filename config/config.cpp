#include "config/config.h"

#include <algorithm>

namespace dotlight::config {

std::uint8_t Chip::i2c_address() const {
  const auto* small = settings.lp581x();
  return small ? hal::lp581x::I2cAddress(small->part->variant()) : hal::lp586x::I2cAddress(address);
}

const Pixel* Chip::PixelOf(std::size_t dot) const {
  const auto found = std::ranges::find_if(pixels, [&](const Pixel& pixel) {
    return dot >= pixel.first_dot && dot < pixel.first_dot + order.size();
  });
  return found == pixels.end() ? nullptr : &*found;
}

std::vector<const Chip*> Config::chips() const {
  std::vector<const Chip*> all;
  for (const Bus& bus : buses) {
    for (const Chip& chip : bus.chips) all.push_back(&chip);
  }
  return all;
}

}  // namespace dotlight::config
