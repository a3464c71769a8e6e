#pragma once

#include <cstddef>
#include <string_view>

#include "effects/media/decode.h"

/// The decoders behind `DecodePicture`. Each takes the whole file, and scales rows as they come.
namespace dotlight::effects {

void DecodeBmp(std::string_view file, const PictureOutput& output);
void DecodeGif(std::string_view file, const PictureOutput& output);
void DecodeJpeg(std::string_view file, const PictureOutput& output);
void DecodePng(std::string_view file, const PictureOutput& output);
void DecodeWebp(std::string_view file, const PictureOutput& output);

/// Throws if the size is empty or exceeds `Picture::kMaxPixels`.
Size CheckPictureSize(std::size_t width, std::size_t height);

}  // namespace dotlight::effects
