#pragma once

#include <string>

#include "config/config.h"

/// How much of a frame's time each bus needs, when every dot changes.
namespace dotlight::config {

/// The time on the wire. The kernel's own time per transfer comes on top.
Duration WireTime(const Bus& bus);

/// The same for one write of so many registers.
Duration WireTime(const Bus& bus, std::size_t bytes);

/// The wire time and the VSYNC pulse, as a fraction of the frame period.
double FrameShare(const Config& config, const Bus& bus);

/// For a bus whose share exceeds 1: the figures, and which rate, depth or speed would fit.
std::string ExplainOverload(const Config& config, const Bus& bus);

/// The fastest clock that the chips take.
std::uint32_t MaxSpeed(hal::BusType type);

/// Such as "400 kHz" or "12 MHz".
std::string FormatSpeed(std::uint32_t hz);

}  // namespace dotlight::config
