#pragma once

#include <string>
#include <thread>

#include "base/clock.h"
#include "config/mqtt.h"
#include "server/api/controller/controller.h"

namespace dotlight::api::mqtt {

/// Keeps the daemon connected to an MQTT broker, on a thread of its own. It connects again whenever
/// the connection is lost.
class Bridge {
 public:
  /// The references must outlive the bridge.
  Bridge(config::Mqtt settings, Controller& controller, Clock& clock);

  ~Bridge();

 private:
  /// Connects, and serves the connection until it fails or a stop is requested.
  void RunConnection(const std::stop_token& stop);
  void SetStatus(bool connected, const std::string& problem);

  config::Mqtt settings_;
  Controller& controller_;
  Clock& clock_;
  Duration retry_;  ///< The pause before the next attempt to connect.
  std::string logged_problem_;
  std::jthread thread_;
};

}  // namespace dotlight::api::mqtt
