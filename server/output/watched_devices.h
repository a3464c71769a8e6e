#pragma once

#include <cstdint>
#include <memory>

#include "hal/platform.h"
#include "server/output/bus_watch.h"

/// These functions wrap a device, so that it reports each transfer to a `BusWatch`. `speed_hz` is
/// the speed of the bus. `watch` and `clock` must outlive the result.
namespace dotlight::output {

std::unique_ptr<hal::SpiDevice> Watched(std::unique_ptr<hal::SpiDevice> device,
                                        std::uint32_t speed_hz, BusWatch& watch,
                                        const Clock& clock);
std::unique_ptr<hal::I2cBus> Watched(std::unique_ptr<hal::I2cBus> bus, std::uint32_t speed_hz,
                                     BusWatch& watch, const Clock& clock);

}  // namespace dotlight::output
