#pragma once

// Includes libjpeg. Its headers do not include the ones that they need, so the order matters.

// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on
