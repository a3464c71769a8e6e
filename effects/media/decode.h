#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>

#include "effects/picture.h"
#include "effects/reserve_memory.h"

/// Decodes PNG, JPEG, GIF, WebP and BMP files. Failures throw `std::invalid_argument`, with a
/// message for the user. Decoding cannot be stopped, so the daemon does it in a worker process.
namespace dotlight::effects {

/// Where the frames of a picture go, and how they are scaled.
struct PictureOutput {
  Size size;
  Fit fit = Fit::kContain;
  View view{};
  /// This is called once with the number of frames, before any of them is decoded.
  std::function<void(std::size_t)> on_frame_count{};
  /// This is called with each frame, and the time in seconds for which it is shown.
  std::function<void(const Canvas&, double)> on_frame{};
  ReserveMemory reserve = AllowAnyMemory;
};

void DecodePicture(const std::filesystem::path& path, PictureOutput output);

/// Decodes a file into memory.
std::unique_ptr<Picture> LoadPicture(const std::filesystem::path& path, Size size, Fit fit);

}  // namespace dotlight::effects
