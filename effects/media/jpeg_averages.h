#pragma once

#include <string>
#include <string_view>

#include "effects/media/libjpeg.h"

/// Lets libjpeg decode a progressive JPEG at an eighth of its size, in a 64th of the usual memory.
///
/// Such a file comes in several scans, so libjpeg keeps 64 coefficients for each block of 8 by 8
/// pixels until the last scan. At an eighth of the size, only the first of them shows. It is the
/// block's average, and it has scans of its own.
namespace dotlight::effects {

/// Returns the file without the scans of the other 63 coefficients.
std::string WithoutDetailScans(std::string_view jpeg);

/// Makes a decoder keep only the average of each block. Call it before `jpeg_start_decompress`.
void KeepOnlyAverages(jpeg_decompress_struct& info);

}  // namespace dotlight::effects
