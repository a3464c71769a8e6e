#include "server/api/mqtt/client.h"

#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <array>
#include <cerrno>
#include <map>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <thread>
#include <utility>

#include "base/descriptor.h"
#include "base/event.h"
#include "server/api/limits.h"

namespace dotlight::api::mqtt {
namespace {

using namespace std::chrono_literals;

constexpr int kKeepAliveSeconds = 15;
constexpr Duration kConnectTimeout = 10s;

/// Removes the full stop with which libmosquitto ends its messages.
std::string WithoutFullStop(std::string text) {
  if (text.ends_with('.')) text.pop_back();
  return text;
}

}  // namespace

struct MqttClient::State {
  explicit State(const std::string& id) : handle(nullptr, mosquitto_destroy) {
    [[maybe_unused]] static const int kOnce = mosquitto_lib_init();
    handle.reset(mosquitto_new(id.c_str(), true, this));
    if (!handle) throw std::system_error(errno, std::generic_category());
    mosquitto_connect_callback_set(handle.get(), [](mosquitto*, void* user_data, int code) {
      static_cast<State*>(user_data)->connack = code;
    });
    mosquitto_subscribe_callback_set(
        handle.get(), [](mosquitto*, void* user_data, int request, int count, const int* granted) {
          // The answer is a quality of service, or from 0x80 on a reason for a refusal.
          State& state = *static_cast<State*>(user_data);
          if (count > 0 && *granted >= 0x80)
            state.refused_topics.push_back(state.subscriptions[request]);
        });
    mosquitto_log_callback_set(handle.get(),
                               [](mosquitto*, void* user_data, int level, const char* text) {
                                 std::string& first = static_cast<State*>(user_data)->first_error;
                                 if (level == MOSQ_LOG_ERR && first.empty()) first = text;
                               });
    mosquitto_message_callback_set(
        handle.get(), [](mosquitto*, void* user_data, const mosquitto_message* message) {
          const auto size =
              std::min(static_cast<std::size_t>(message->payloadlen), kMaxPayloadBytes + 1);
          static_cast<State*>(user_data)->inbox.push_back(
              {message->topic,
               size == 0 ? "" : std::string(static_cast<const char*>(message->payload), size),
               message->retain});
        });
  }

  /// Returns the reason why a call failed, or an empty string if it succeeded.
  [[nodiscard]] std::string Cause(int result) const {
    if (connack.value_or(0) != 0)
      return WithoutFullStop(mosquitto_connack_string(connack.value_or(0)));
    if (result == MOSQ_ERR_SUCCESS) return {};
    if (!first_error.empty()) return WithoutFullStop(first_error);
    if (result == MOSQ_ERR_EAI) return "its name cannot be resolved";
    if (result == MOSQ_ERR_KEEPALIVE) return "it does not answer";
    return WithoutFullStop(mosquitto_strerror(result));
  }

  void Check(int result) const {
    if (const std::string cause = Cause(result); !cause.empty()) throw std::runtime_error(cause);
  }

  void SetUpTls(const config::MqttTls& tls) const {
    const auto given = [](const std::filesystem::path& path) {
      return path.empty() ? nullptr : path.c_str();
    };
    // By default, OpenSSL would ask the terminal for a passphrase.
    Check(mosquitto_tls_set(handle.get(), given(tls.ca),
                            tls.ca.empty() ? "/etc/ssl/certs" : nullptr, given(tls.certificate),
                            given(tls.key), [](char*, int, int, void*) { return 0; }));
  }

  /// Sends and receives for at most `timeout`. This stands in for `mosquitto_loop`, which cannot
  /// use descriptors from 1024 on.
  void Poll(Duration timeout) const {
    mosquitto* client = handle.get();
    // OpenSSL may hold data that it has already taken from the socket.
    const auto* tls = static_cast<const SSL*>(mosquitto_ssl_get(client));
    if (tls != nullptr && SSL_pending(tls) > 0) timeout = {};
    // During a handshake, the library wants to write even while it waits for the broker.
    const bool writes = connack && mosquitto_want_write(client);
    std::array<pollfd, 2> requests{
        {{mosquitto_socket(client), static_cast<short>(writes ? POLLIN | POLLOUT : POLLIN), 0},
         {wake.get(), POLLIN, 0}}};
    poll(requests.data(), requests.size(),
         static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(timeout).count()));
    eventfd_t ignored = 0;
    if (requests[1].revents != 0) eventfd_read(wake.get(), &ignored);
    Check(mosquitto_loop_read(client, 1));
    if (mosquitto_want_write(client)) Check(mosquitto_loop_write(client, 1));
    Check(mosquitto_loop_misc(client));
  }

  /// Connects by MQTT 5 or 3.1.1. The library reads a message whole, and only with version 5 can
  /// the broker be told to leave out those that are too large.
  [[nodiscard]] int Connect(const std::string& host, int port, bool version5) const {
    if (!version5) return mosquitto_connect(handle.get(), host.c_str(), port, kKeepAliveSeconds);
    mosquitto_int_option(handle.get(), MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_property* limits = nullptr;
    mosquitto_property_add_int32(&limits, MQTT_PROP_MAXIMUM_PACKET_SIZE, kMaxMessageBytes);
    const int result = mosquitto_connect_bind_v5(handle.get(), host.c_str(), port,
                                                 kKeepAliveSeconds, nullptr, limits);
    mosquitto_property_free_all(&limits);
    return result;
  }

  std::unique_ptr<mosquitto, void (*)(mosquitto*)> handle;
  std::optional<int> connack;  ///< The broker's return code for the request to connect.
  /// The first error that the library logged, which says more than its return codes do.
  std::string first_error;
  std::vector<Message> inbox;
  std::map<int, std::string> subscriptions;  ///< The topics, by the ID of their request.
  std::vector<std::string> refused_topics;

  Descriptor wake{eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
  Event connect_done;
  std::string connect_failure;
  bool reached = false;
};

MqttClient::MqttClient(const config::Mqtt& settings, const Message& will,
                       const std::stop_token& stop) {
  try {
    Connect(settings, will, /*version5=*/true, stop);
  } catch (const std::runtime_error&) {
    // A broker that knows only 3.1.1 may answer version 5 in any way, so every failure after it has
    // been reached leads to a second try.
    if (stop.stop_requested() || !state_ || !state_->reached) throw;
    Connect(settings, will, /*version5=*/false, stop);
  }
}

void MqttClient::Connect(const config::Mqtt& settings, const Message& will, bool version5,
                         const std::stop_token& stop) {
  state_ = std::make_shared<State>("dotlight-" + settings.id);
  mosquitto* handle = state_->handle.get();
  state_->Check(mosquitto_will_set(handle, will.topic.c_str(),
                                   static_cast<int>(will.payload.size()), will.payload.data(), 1,
                                   will.retained));
  mosquitto_int_option(handle, MOSQ_OPT_TCP_NODELAY, 1);
  if (!settings.username.empty()) {
    state_->Check(
        mosquitto_username_pw_set(handle, settings.username.c_str(),
                                  settings.password.empty() ? nullptr : settings.password.c_str()));
  }
  if (settings.tls) state_->SetUpTls(*settings.tls);

  // Resolving a name and connecting can block for minutes, and neither can be interrupted. So they
  // run on a detached thread, which shares ownership of the state and can be abandoned.
  std::thread([state = state_, host = settings.host, port = settings.port, version5] {
    state->connect_failure = state->Cause(state->Connect(host, port, version5));
    state->connect_done.Set();
  }).detach();
  const std::stop_callback wake(stop, [this] { state_->connect_done.Set(); });
  state_->connect_done.Wait();
  if (stop.stop_requested()) throw std::runtime_error("the daemon stops");
  if (!state_->connect_failure.empty()) throw std::runtime_error(state_->connect_failure);
  state_->reached = true;

  const TimePoint deadline = std::chrono::steady_clock::now() + kConnectTimeout;
  while (!state_->connack) {
    if (stop.stop_requested() || std::chrono::steady_clock::now() > deadline)
      throw std::runtime_error("it does not answer");
    state_->Poll(20ms);
  }
}

void MqttClient::Subscribe(const std::string& topic) {
  int id = 0;
  state_->Check(mosquitto_subscribe(state_->handle.get(), &id, topic.c_str(), 1));
  state_->subscriptions[id] = topic;
}

const std::vector<std::string>& MqttClient::refused_topics() const {
  return state_->refused_topics;
}

void MqttClient::Publish(const Message& message) {
  state_->Check(mosquitto_publish(state_->handle.get(), nullptr, message.topic.c_str(),
                                  static_cast<int>(message.payload.size()), message.payload.data(),
                                  0, message.retained));
}

bool MqttClient::backlogged() const { return mosquitto_want_write(state_->handle.get()); }

void MqttClient::Wake() const { eventfd_write(state_->wake.get(), 1); }

std::vector<Message> MqttClient::Exchange(Duration timeout) {
  state_->Poll(timeout);
  return std::exchange(state_->inbox, {});
}

}  // namespace dotlight::api::mqtt
