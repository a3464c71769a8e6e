#pragma once

#include <memory>
#include <mutex>

#include "base/clock.h"
#include "base/file_transaction.h"
#include "dotlight/v1/state.pb.h"
#include "server/common/state_folder.h"

namespace dotlight::light {

/// Saves the scene state to the disk, with as few writes as possible. Any thread may call the
/// methods.
class Store {
 public:
  /// The shortest time between two writes. Changes that come faster share a write.
  static constexpr std::chrono::milliseconds kWriteInterval{100};
  /// A change that nobody flushes is written when no other change has followed it for this long.
  static constexpr std::chrono::seconds kSettleTime{2};
  /// Such a change waits for no longer than this, however many follow it.
  static constexpr std::chrono::seconds kMaxDelay{10};
  /// The time after which a failed write is tried again.
  static constexpr std::chrono::minutes kRetryInterval{1};

  /// The arguments must outlive the store.
  Store(const StateFolder& folder, Clock& clock) : folder_(folder), clock_(clock) {}
  ~Store();

  /// Returns the saved state, or an empty state if the file is missing or invalid.
  [[nodiscard]] v1::SceneState Load();

  /// Returns the state in the text of a backup's file. Throws a refusal, also for a state that is
  /// past the API's limits.
  static v1::SceneState Parse(const std::string& text);

  /// Adds `state` to a transaction, and calls `commit`. That must commit the transaction, and have
  /// the owner take the state. No older state is written meanwhile.
  void Replace(const v1::SceneState& state, FileTransaction& files,
               const std::function<void()>& commit);

  /// Throws `ApiError` for a state that would be too large to read back.
  static void CheckFits(const v1::SceneState& state);

  /// Records the newest state for a later write. This call does not wait for the disk.
  void Submit(std::shared_ptr<const v1::SceneState> state);

  /// Waits until the last submitted state is on the disk. Returns the error if the write fails.
  [[nodiscard]] std::error_code Flush();

  /// Flushes the submitted state if it has waited long enough. Returns the time until that is due.
  Duration FlushIfDue();

 private:
  const StateFolder& folder_;
  Clock& clock_;

  /// This mutex guards the next three members. It is never held during a write.
  std::mutex submit_mutex_;
  std::shared_ptr<const v1::SceneState> submitted_;
  TimePoint due_;
  TimePoint deadline_;

  std::mutex write_mutex_;  ///< This mutex guards the members below, and is held during a write.
  /// The state that was last loaded, written, or tried without success. It is null after `Replace`.
  std::shared_ptr<const v1::SceneState> written_;
  std::error_code error_;
  TimePoint written_at_;
};

}  // namespace dotlight::light
