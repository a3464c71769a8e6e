#include "config/config.h"

#include <algorithm>

namespace dotlight::config {

std::uint8_t Chip::i2c_address() const {
  const auto* lp581x = settings.lp581x();
  return lp581x ? hal::lp581x::I2cAddress(lp581x->part->variant())
                : hal::lp586x::I2cAddress(address);
}

const Pixel* Chip::PixelOf(std::size_t dot) const {
  const auto found = std::ranges::find_if(pixels, [&](const Pixel& pixel) {
    return std::ranges::count(pixel.leds, dot, &Led::dot) > 0;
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

std::vector<std::size_t> Config::LedNumbers(effects::Rect rect) const {
  std::vector<std::size_t> numbers(rect.size.area(), SIZE_MAX);
  if (numbers.empty()) return numbers;
  for (const Chip* chip : chips()) {
    for (const Pixel& pixel : chip->pixels) {
      if (!rect.Contains({pixel.x, pixel.y, {1, 1}})) continue;
      std::size_t& number = numbers[(pixel.y - rect.y) * rect.size.width + pixel.x - rect.x];
      number = std::min(number, pixel.number);
    }
  }
  const std::size_t first = rect.size == canvas ? 0 : std::ranges::min(numbers);
  for (std::size_t& number : numbers) number -= number == SIZE_MAX ? 0 : first;
  return numbers;
}

}  // namespace dotlight::config
