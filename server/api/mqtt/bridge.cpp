#include "server/api/mqtt/bridge.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <map>
#include <set>
#include <utility>

#include "base/periodic_thread.h"
#include "server/api/json.h"
#include "server/api/mqtt/discovery.h"

namespace dotlight::api::mqtt {
namespace {

using namespace std::chrono_literals;

/// The library must be called this often, to keep the connection alive.
constexpr Duration kKeepAliveInterval = 1s;
/// The power is published less often, because it changes with every frame and Home Assistant
/// records each change.
constexpr Duration kPowerInterval = 5s;
constexpr Duration kRefusalLogInterval = 5s;
constexpr Duration kFirstRetry = 500ms;
constexpr Duration kLongestRetry = 10s;

/// Handles the commands and publishes the state on one connection. Nothing is queued for a slow
/// broker: once it has caught up, it gets the current state.
class MqttConnection {
 public:
  MqttConnection(const config::Mqtt& settings, Controller& controller, const std::stop_token& stop)
      : settings_(settings),
        controller_(controller),
        client_(settings, {settings.Topic("availability"), "offline", true}, stop),
        on_stop_(stop, [this] { client_.Wake(); }),
        on_change_(controller.status().changes().Subscribe([this] {
          changed_ = true;
          client_.Wake();
        })) {
    client_.Subscribe(settings.Topic("set"));
    for (const std::string& group : settings.groups) client_.Subscribe(settings.GroupTopic(group));
    if (settings.discovery_prefix.empty()) return;
    for (const std::string& topic : birth_topics_) client_.Subscribe(topic);
  }

  void Step(TimePoint now) {
    if (!client_.backlogged() && changed_.exchange(false)) PublishState(now);
    for (const Message& message : client_.Exchange(kKeepAliveInterval)) OnMessage(message, now);
  }

  /// Returns why commands may not arrive, or an empty text if nothing is wrong.
  [[nodiscard]] std::string Problem() const {
    if (client_.refused_topics().empty()) return {};
    return fmt::format("the broker refuses the subscription to {}; check its access rules",
                       fmt::join(client_.refused_topics(), ", "));
  }

 private:
  void OnMessage(const Message& message, TimePoint now) {
    if (birth_topics_.contains(message.topic)) {
      if (message.payload != "online") return;
      published_.clear();
      power_at_ = {};
      changed_ = true;
      return;
    }
    if (message.payload.empty()) return;
    try {
      if (message.payload.size() > MqttClient::kMaxPayloadBytes)
        Refuse(ErrorCode::kResourceExhausted, "the command is past the limit of 64 KiB");
      const std::string warning = ApplyCommand(controller_, message.payload, message.retained);
      if (!warning.empty())
        Report({ErrorCode::kInvalidArgument, warning}, "is partly ignored", now);
    } catch (const std::exception& failure) {
      Report(AsApiError(failure), "is refused", now);
    }
  }

  void Report(const ApiError& refusal, const char* outcome, TimePoint now) {
    if (!client_.backlogged())
      client_.Publish({settings_.Topic("error"), ToJson(ToMessage(refusal))});
    if (now < log_at_) return;
    log_at_ = now + kRefusalLogInterval;
    spdlog::warn("an MQTT command {}: {}", outcome, refusal.what());
  }

  void PublishState(TimePoint now) {
    const v1::GetStatusResponse status = *controller_.status().Recent();
    const std::pair revisions(status.catalog_revision(), status.config_revision());
    const bool changed = std::exchange(revisions_, revisions) != revisions || !catalog_;
    if (changed) catalog_.emplace(controller_);

    // The discovery messages depend only on the catalog and the configuration.
    if (changed || published_.empty()) {
      for (const Message& message : Discovery(settings_, status, *catalog_)) PublishIfNew(message);
    }
    PublishIfNew({settings_.Topic("state"), StateOf(status, *catalog_), true});
    PublishIfNew({settings_.Topic("health"), HealthPayload(status), true});
    if (now >= power_at_) {
      power_at_ = now + kPowerInterval;
      PublishIfNew({settings_.Topic("power"), PowerPayload(status), true});
    }
    PublishIfNew({settings_.Topic("availability"), "online", true});
  }

  void PublishIfNew(const Message& message) {
    const auto [known, added] = published_.try_emplace(message.topic, message.payload);
    if (added || std::exchange(known->second, message.payload) != message.payload)
      client_.Publish(message);
  }

  const config::Mqtt& settings_;
  Controller& controller_;
  MqttClient client_;
  /// The topics on which Home Assistant may announce that it has started. Its default does not
  /// follow the discovery prefix.
  std::set<std::string> birth_topics_{"homeassistant/status",
                                      settings_.discovery_prefix + "/status"};
  std::map<std::string, std::string> published_;
  std::optional<Catalog> catalog_;
  /// The revisions of the catalog and the configuration that `catalog_` was made from.
  std::pair<std::uint64_t, std::uint64_t> revisions_;
  TimePoint power_at_;
  TimePoint log_at_;
  std::atomic<bool> changed_ = true;
  std::stop_callback<std::function<void()>> on_stop_;
  Subscription on_change_;
};

}  // namespace

Bridge::Bridge(config::Mqtt settings, Controller& controller, Clock& clock)
    : settings_(std::move(settings)), controller_(controller), clock_(clock), retry_(kFirstRetry) {
  SetStatus(false, "");
  thread_ = StartPeriodicThread(clock, [this](const std::stop_token& stop) {
    RunConnection(stop);
    return std::exchange(retry_, std::min(2 * retry_, kLongestRetry));
  });
}

Bridge::~Bridge() {
  thread_ = {};
  controller_.status().SetMqtt(std::nullopt);
}

void Bridge::RunConnection(const std::stop_token& stop) {
  const std::string broker =
      fmt::format("the MQTT broker at {}:{}", settings_.host, settings_.port);
  try {
    MqttConnection connection(settings_, controller_, stop);
    SetStatus(true, logged_problem_ = "");
    spdlog::info("connected to {} as {}", broker, settings_.id);
    // Two lights with the same id push each other off the broker. The pause is reset only after a
    // connection has lasted, so that they do not do this ever faster.
    for (const TimePoint stable_at = clock_.Now() + kLongestRetry; !stop.stop_requested();) {
      connection.Step(clock_.Now());
      if (const std::string problem = connection.Problem(); problem != logged_problem_) {
        SetStatus(true, logged_problem_ = problem);
        spdlog::warn("MQTT: {}", problem);
      }
      if (clock_.Now() >= stable_at) retry_ = kFirstRetry;
    }
  } catch (const std::exception& failure) {
    if (stop.stop_requested()) return;
    const std::string problem = Escape(failure.what(), 200);
    SetStatus(false, problem);
    if (std::exchange(logged_problem_, problem) != problem)
      spdlog::warn("cannot use {}: {}; trying on", broker, problem);
  }
}

void Bridge::SetStatus(bool connected, const std::string& problem) {
  v1::MqttStatus status;
  status.set_connected(connected);
  status.set_problem(problem);
  controller_.status().SetMqtt(status);
}

}  // namespace dotlight::api::mqtt
