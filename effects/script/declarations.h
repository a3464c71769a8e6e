#pragma once

#include <string>

#include "effects/canvas.h"
#include "effects/reserve_memory.h"
#include "effects/script.h"

namespace dotlight::effects {

/// Runs a script's source once, as if for a zone of `size`, to read what it declares. Throws
/// `std::invalid_argument`, with a message for the user.
Script ReadScript(std::string file, std::string source, Size size,
                  ReserveMemory reserve = AllowAnyMemory, const PrintLine& print = {});

}  // namespace dotlight::effects
