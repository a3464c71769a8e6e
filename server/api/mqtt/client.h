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

/// One connection to a broker, through libmosquitto. It never sends DISCONNECT, so the broker
/// publishes the will however the daemon ends. A failure throws a `std::runtime_error` with a
/// message for the user. Only one thread may use it.
class MqttClient {
 public:
  /// A longer payload is cut to one byte more than this, so that the caller can see that it is too
  /// long.
  static constexpr std::size_t kMaxPayloadBytes = std::size_t{64} * 1024;

  /// Connects, and returns once the broker has accepted the connection. Throws at once if a stop is
  /// requested.
  MqttClient(const config::Mqtt& settings, const Message& will, const std::stop_token& stop);

  void Subscribe(const std::string& topic);
  /// Returns the topics whose subscription the broker has refused so far.
  [[nodiscard]] const std::vector<std::string>& refused_topics() const;
  void Publish(const Message& message);

  /// Returns whether some published data is still waiting to be sent to the broker.
  [[nodiscard]] bool backlogged() const;

  /// Makes `Exchange` return at once. Any thread may call this.
  void Wake() const;

  /// Sends and receives for at most `timeout`, and returns the messages that have arrived.
  std::vector<Message> Exchange(Duration timeout);

 private:
  struct State;

  void Connect(const config::Mqtt& settings, const Message& will, bool version5,
               const std::stop_token& stop);

  std::shared_ptr<State> state_;
};

}  // namespace dotlight::api::mqtt
