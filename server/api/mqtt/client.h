#pragma once

#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "base/clock.h"
#include "config/mqtt.h"

namespace dotlight::api::mqtt {

struct Message {
  std::string topic;
  std::string payload;
  bool retained = false;
};

/// One connection to a broker, through libmosquitto. It ends without a goodbye, so that the broker
/// publishes its will however the daemon goes. Failures throw a `std::runtime_error` fit for the
/// user. Belongs to one thread.
class MqttClient {
 public:
  /// Of a longer payload, only one byte more is kept.
  static constexpr std::size_t kMaxPayloadBytes = std::size_t{64} * 1024;

  /// Returns once the broker has accepted it. A stop makes it throw at once.
  MqttClient(const config::Mqtt& settings, const Message& will, const std::stop_token& stop);

  void Subscribe(const std::string& topic);
  void Publish(const Message& message);

  /// Whether the broker has yet to take some of what was published.
  [[nodiscard]] bool backlogged() const;

  /// Sends and receives for `timeout` at most, and gives what has come.
  std::vector<Message> Exchange(Duration timeout);

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace dotlight::api::mqtt
