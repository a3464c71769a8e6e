#pragma once

#include <string_view>

namespace dotlight::effects {

/// Returns the orientation in Exif data, or 1 (upright) if it has none. Phones store a photo as the
/// sensor saw it, and record in this way how to rotate it.
unsigned ExifOrientation(std::string_view tiff);

}  // namespace dotlight::effects
