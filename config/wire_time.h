#pragma once

#include <string>

#include "config/config.h"

/// Computes how much of the frame period each bus needs in the worst case, when every dot changes.
namespace dotlight::config {

/// Returns the wire time of one full frame. The chips on a bus are written one after another, so
/// their times add up. The kernel's own time for each transfer is not included.
Duration WireTime(const Bus& bus);

/// Returns the wire time of one write of `bytes` registers.
Duration WireTime(const Bus& bus, std::size_t bytes);

/// Returns the wire time plus the VSYNC pulse, as a fraction of the frame period.
double FrameShare(const Config& config, const Bus& bus);

/// Returns the error message for a bus whose `FrameShare` exceeds 1. It gives the times, and the
/// frame rate, depth or speed that would fit.
std::string ExplainOverload(const Config& config, const Bus& bus);

/// Returns the fastest clock, in hertz, that the chips accept on this type of bus.
std::uint32_t MaxSpeed(hal::BusType type);

/// Returns text such as "400 kHz" or "12 MHz".
std::string FormatSpeed(std::uint32_t hz);

}  // namespace dotlight::config
