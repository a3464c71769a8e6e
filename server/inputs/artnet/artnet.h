#pragma once

#include "server/inputs/dmx_packet.h"

namespace dotlight::inputs {

/// Art-Net 4. Reads ArtDmx; a universe is a 15-bit Port-Address.
extern const DmxProtocol kArtNet;

}  // namespace dotlight::inputs
