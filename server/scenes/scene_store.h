#pragma once

#include <cstdint>
#include <mutex>
#include <optional>

#include "base/clock.h"
#include "dotlight/v1/state.pb.h"
#include "server/common/state_folder.h"

namespace dotlight::scenes {

/// Keeps the scene state on the disk, with as few writes as will do. Any thread may call.
class SceneStore {
 public:
  /// Changes that come closer than this share a write.
  static constexpr std::chrono::milliseconds kWriteInterval{100};
  /// What is not waited for is written once it has been left alone this long.
  static constexpr std::chrono::seconds kSettleTime{2};
  static constexpr std::chrono::minutes kRetryInterval{1};

  /// The arguments must outlive the store.
  SceneStore(const StateFolder& folder, Clock& clock) : folder_(folder), clock_(clock) {}
  ~SceneStore();

  /// What was saved, if that is sound; else a state with nothing in it.
  [[nodiscard]] v1::SceneState Load();

  /// Throws `ApiError` for a state that would be too large to read back.
  static void CheckFits(const v1::SceneState& state);

  /// Takes the newest state, and does not wait.
  void Submit(const v1::SceneState& state);

  /// Returns once all that was offered is on the disk, or with the reason why not.
  [[nodiscard]] std::error_code Flush();

  /// Flushes what has settled.
  void FlushIfSettled();

 private:
  const StateFolder& folder_;
  Clock& clock_;

  std::mutex submit_mutex_;
  std::optional<v1::SceneState> submitted_;
  TimePoint submitted_at_;

  std::mutex write_mutex_;  ///< Guards what follows.
  v1::SceneState written_;  ///< Or that could not be.
  std::error_code error_;
  TimePoint written_at_;
};

}  // namespace dotlight::scenes
