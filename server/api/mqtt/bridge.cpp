#include "server/api/mqtt/bridge.h"

#include <spdlog/spdlog.h>

#include <map>
#include <utility>

#include "server/api/json.h"
#include "server/api/mqtt/discovery.h"

namespace dotlight::api::mqtt {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLookInterval = 250ms;
/// It changes with every frame, and Home Assistant records each change.
constexpr Duration kPowerInterval = 5s;
constexpr Duration kRefusalLogInterval = 5s;
constexpr Duration kFirstRetry = 500ms;
constexpr Duration kLongestRetry = 10s;

/// What is said and heard on one connection. Nothing queues for a slow broker: once it has caught
/// up, it gets what is then true.
class Talk {
 public:
  Talk(const config::Mqtt& settings, control::Controller& controller, const std::stop_token& stop)
      : settings_(settings),
        controller_(controller),
        session_(settings, {settings.Topic("availability"), "offline", true}, stop) {
    session_.Subscribe(settings.Topic("set"));
    for (const std::string& group : settings.groups) session_.Subscribe(settings.GroupTopic(group));
    if (!settings.discovery_prefix.empty()) session_.Subscribe(birth_topic_);
  }

  void Step(TimePoint now) {
    if (now >= look_at_ && !session_.backlogged()) Tell(now);
    for (const Message& message : session_.Exchange(100ms)) Hear(message, now);
  }

 private:
  void Hear(const Message& message, TimePoint now) {
    if (message.topic == birth_topic_) {
      if (message.payload != "online") return;
      told_.clear();
      look_at_ = power_at_ = {};
      return;
    }
    if (message.payload.empty()) return;
    try {
      if (message.payload.size() > Session::kMaxPayloadBytes) {
        throw control::ApiError(control::ErrorCode::kResourceExhausted,
                                "the command is past the limit of 64 KiB");
      }
      const auto pass = controller_.turnstile().Enter();
      Obey(controller_, message.payload, message.retained);
      look_at_ = std::min(look_at_, looked_at_ + 50ms);
    } catch (const std::exception& failure) {
      Report(control::AsApiError(failure), now);
    }
  }

  void Report(const control::ApiError& refusal, TimePoint now) {
    if (!session_.backlogged())
      session_.Publish({settings_.Topic("error"), ToJson(ToMessage(refusal))});
    if (now < log_at_) return;
    log_at_ = now + kRefusalLogInterval;
    spdlog::warn("an MQTT command is refused: {}", refusal.what());
  }

  void Tell(TimePoint now) {
    looked_at_ = now;
    look_at_ = now + kLookInterval;
    auto pass = controller_.turnstile().Enter();
    const v1::GetStatusResponse status = controller_.GetStatus({});
    if (std::exchange(revision_, status.catalog_revision()) != revision_ || !catalog_)
      catalog_.emplace(controller_);
    pass.unlock();

    std::vector<Message> facts = Discovery(settings_, status, *catalog_);
    facts.push_back({settings_.Topic("state"), StateOf(status, *catalog_), true});
    facts.push_back({settings_.Topic("health"), HealthOf(status), true});
    if (now >= power_at_) {
      power_at_ = now + kPowerInterval;
      facts.push_back({settings_.Topic("power"), PowerOf(status), true});
    }
    facts.push_back({settings_.Topic("availability"), "online", true});
    for (const Message& fact : facts) {
      const auto [known, added] = told_.try_emplace(fact.topic, fact.payload);
      if (added || std::exchange(known->second, fact.payload) != fact.payload)
        session_.Publish(fact);
    }
  }

  const config::Mqtt& settings_;
  control::Controller& controller_;
  Session session_;
  std::string birth_topic_ = settings_.discovery_prefix + "/status";  ///< Home Assistant's.
  std::map<std::string, std::string> told_;
  std::optional<Catalog> catalog_;
  std::uint64_t revision_ = 0;
  TimePoint looked_at_;
  TimePoint look_at_;
  TimePoint power_at_;
  TimePoint log_at_;
};

void KeepTalking(const config::Mqtt& settings, control::Controller& controller, hal::Clock& clock,
                 const std::stop_token& stop) {
  hal::Bell stopped;
  const std::stop_callback wake(stop, [&] { stopped.Ring(); });
  const std::string broker = fmt::format("the MQTT broker at {}:{}", settings.host, settings.port);
  const auto note = [&](bool connected, const std::string& problem) {
    controller.Note([&](v1::GetStatusResponse& status) {
      status.mutable_mqtt()->set_connected(connected);
      status.mutable_mqtt()->set_problem(problem);
    });
  };
  note(false, "");
  std::string logged;
  for (Duration pause = kFirstRetry; !stopped.rung(); pause = std::min(2 * pause, kLongestRetry)) {
    try {
      Talk talk(settings, controller, stop);
      note(true, logged = "");
      spdlog::info("connected to {} as {}", broker, settings.id);
      // Two lights with one id throw each other off, and must not do so ever faster.
      for (const TimePoint steady = clock.Now() + kLongestRetry; !stopped.rung();) {
        talk.Step(clock.Now());
        if (clock.Now() >= steady) pause = kFirstRetry;
      }
    } catch (const std::exception& failure) {
      if (stopped.rung()) break;
      const std::string problem = config::Escape(failure.what(), 200);
      note(false, problem);
      if (std::exchange(logged, problem) != problem)
        spdlog::warn("cannot use {}: {}; trying on", broker, problem);
    }
    clock.AwaitBell(stopped, clock.Now() + pause);
  }
  controller.Note([](v1::GetStatusResponse& status) { status.clear_mqtt(); });
}

}  // namespace

std::jthread Bridge(config::Mqtt settings, control::Controller& controller, hal::Clock& clock) {
  return std::jthread(
      [&controller, &clock, settings = std::move(settings)](const std::stop_token& stop) {
        KeepTalking(settings, controller, clock, stop);
      });
}

}  // namespace dotlight::api::mqtt
