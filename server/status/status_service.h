#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "base/change_signal.h"
#include "server/chips/self_test_service.h"
#include "server/light/owner.h"
#include "server/loop/event_loop.h"
#include "server/sources/input_service.h"
#include "server/sources/sound_service.h"

namespace dotlight::status {

/// Describes the daemon as it is, and tells its watchers when that may have changed.
class StatusService {
 public:
  using Status = std::shared_ptr<const v1::GetStatusResponse>;

  /// The references must outlive the service.
  struct Parts {
    EventLoop& loop;
    const SharedValue<config::Config>& config;
    frame::FrameLoop& frames;
    const frame::Monitor& monitor;
    const chips::ChipService& chips;
    const chips::SelfTestService& self_test;
    const light::Owner& light;
    const sources::InputService& inputs;
    const sources::SoundService& sound;
    bool simulated = false;
  };

  explicit StatusService(const Parts& parts);

  // The methods of this group are for the event loop.

  [[nodiscard]] v1::GetStatusResponse GetStatus(const v1::GetStatusRequest& request) const;
  [[nodiscard]] v1::GetPreviewResponse GetPreview(const v1::GetPreviewRequest& request) const;
  void SetConfigProblem(std::string problem) { config_problem_ = std::move(problem); }

  /// Says that the status may have changed.
  void Changed();

  // Any thread may call the others.

  [[nodiscard]] v1::GetLayoutResponse GetLayout(const v1::GetLayoutRequest& request) const;
  static v1::GetLogResponse GetLog(const v1::GetLogRequest& request);

  void SetMqtt(const std::optional<v1::MqttStatus>& mqtt) {
    parts_.loop.Call([&] { mqtt_ = mqtt; });
  }

  enum class Need : std::uint8_t { kDevices, kPortsAndFiles };
  /// Replaces the problems of one kind that the status lists, and logs those that are new.
  void SetHostProblems(Need need, std::vector<std::string> problems);

  /// Returns a status that all watchers share, so that it is not built once for each of them.
  Status Recent();

  /// Returns the signal that follows `Changed`. It is notified at most ten times a second.
  [[nodiscard]] const ChangeSignal& changes() const { return changes_; }

  /// Counts a watch for as long as the result lasts. Refuses it if there are `limit` already.
  [[nodiscard]] Subscription CountWatch(int limit);

 private:
  Parts parts_;
  std::string config_problem_;
  std::array<std::vector<std::string>, 2> host_problems_;  ///< There is a list for each `Need`.
  std::optional<v1::MqttStatus> mqtt_;
  Status recent_;
  TimePoint made_at_;
  std::atomic<int> watches_ = 0;
  ChangeSignal changes_;
  TimePoint notified_at_;
  Timer notify_;
};

}  // namespace dotlight::status
