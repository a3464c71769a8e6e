#include "effects/media/picture.h"

#include <fmt/core.h>
#include <stb_image.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <stdexcept>
#include <string>

namespace dotlight::effects {
namespace {

using namespace std::string_view_literals;

std::string ReadPictureFile(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw std::invalid_argument("it cannot be read: " + error.message());
  if (size > Picture::kMaxFileBytes) {
    throw std::invalid_argument(
        fmt::format("it is larger than the limit of {} MiB", Picture::kMaxFileBytes >> 20));
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary)
           .read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw std::invalid_argument("it cannot be read; are its permissions right?");
  }
  return bytes;
}

/// Returns a JPEG's Exif orientation, or 1 (upright) if it has none. Phones store a photo as the
/// sensor saw it, and record in the Exif data how to rotate it.
unsigned Orientation(std::string_view jpeg) {
  const std::size_t start = jpeg.substr(0, 0x20000).find("Exif\0\0"sv);
  if (start == std::string_view::npos) return 1;
  const std::string_view tiff = jpeg.substr(start + 6);
  const auto read = [&](std::size_t offset, std::size_t size) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < size && offset + size <= tiff.size(); ++i) {
      value = value << 8 |
              static_cast<unsigned char>(tiff[offset + (tiff[0] == 'M' ? i : size - 1 - i)]);
    }
    return value;
  };
  // Exif data is a TIFF directory: a count, then entries of 12 bytes. Tag 0x0112 is the
  // orientation.
  const std::size_t directory = read(4, 4);
  for (std::size_t entry = 0; entry < read(directory, 2); ++entry) {
    const std::size_t at = directory + 2 + 12 * entry;
    if (read(at, 2) == 0x0112 && read(at + 8, 2) <= 8)
      return static_cast<unsigned>(read(at + 8, 2));
  }
  return 1;
}

void DecodeStill(std::span<const std::uint8_t> bytes, unsigned orientation, Fit fit,
                 Canvas& canvas) {
  int width = 0;
  int height = 0;
  const auto length = static_cast<int>(bytes.size());
  std::unique_ptr<std::uint8_t, void (*)(void*)> rgba(nullptr, stbi_image_free);
  if (stbi_info_from_memory(bytes.data(), length, &width, &height, nullptr) != 0) {
    CheckPictureSize(static_cast<std::size_t>(width), static_cast<std::size_t>(height));
    // A JPEG starts with 0xFF, so any other file here is a PNG.
    if (bytes[0] != 0xFF) {
      CheckPngData({reinterpret_cast<const char*>(bytes.data()), bytes.size()},
                   {static_cast<std::size_t>(width), static_cast<std::size_t>(height)});
    }
    rgba.reset(stbi_load_from_memory(bytes.data(), length, &width, &height, nullptr, 4));
  }
  if (!rgba)
    throw std::invalid_argument("it is damaged, or of a kind of PNG or JPEG that is not read");
  const Size found{static_cast<std::size_t>(width), static_cast<std::size_t>(height)};
  Scale({found, {rgba.get(), 4 * found.area()}, orientation}, fit, canvas);
}

}  // namespace

void CheckPictureSize(std::size_t width, std::size_t height) {
  if (width > 0 && height > 0 && width <= Picture::kMaxPixels / height) return;
  throw std::invalid_argument(fmt::format("it is {} by {} pixels; the limit is {} million", width,
                                          height, Picture::kMaxPixels / 1'000'000));
}

Picture::Picture(const std::filesystem::path& path, Size size, Fit fit, View view) {
  const std::string file = ReadPictureFile(path);
  const std::span bytes(reinterpret_cast<const std::uint8_t*>(file.data()), file.size());
  const bool jpeg = file.starts_with("\xFF\xD8");
  if (jpeg || file.starts_with("\x89PNG")) {
    DecodeStill(bytes, jpeg ? Orientation(file) : 1, fit, frames_.emplace_back(size, view));
    end_times_ = {1};
  } else if (file.starts_with("GIF8")) {
    DecodeGif(bytes, [&](const Bitmap& bitmap, double seconds) {
      const std::size_t limit = std::min(
          {kMaxFrames, kMaxGifPixels / bitmap.size.area(), kMaxScaledPixels / size.area()});
      if (frames_.size() == limit) {
        throw std::invalid_argument(fmt::format(
            "it has more than {} frames, which is the limit at its size and its zone's", limit));
      }
      Scale(bitmap, fit, frames_.emplace_back(size, view));
      end_times_.push_back((end_times_.empty() ? 0 : end_times_.back()) + seconds);
    });
  }
  if (frames_.empty()) throw std::invalid_argument("it holds no PNG, JPEG or GIF picture");
}

void Picture::Draw(Canvas& canvas, Moment moment) {
  const double time = end_times_.back() * Fraction(moment.seconds / end_times_.back());
  const auto index =
      std::upper_bound(end_times_.begin(), end_times_.end() - 1, time) - end_times_.begin();
  canvas = frames_[static_cast<std::size_t>(index)];
}

}  // namespace dotlight::effects
