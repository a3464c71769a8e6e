#pragma once

#include <thread>

#include "config/mqtt.h"
#include "hal/clock.h"
#include "server/control/controller.h"

namespace dotlight::api::mqtt {

/// Keeps the daemon on a broker, connecting again whenever it is lost, until the thread is
/// destroyed; which must not be while the controller's turnstile is closed. The references must
/// outlive it.
std::jthread Bridge(config::Mqtt settings, control::Controller& controller, hal::Clock& clock);

}  // namespace dotlight::api::mqtt
