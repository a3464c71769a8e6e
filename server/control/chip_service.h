#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "config/config.h"
#include "dotlight/v1/chips.pb.h"
#include "server/control/board_state.h"
#include "server/control/chip_dimming.h"
#include "server/control/status/monitor.h"
#include "server/frame/frame_loop.h"
#include "server/render/dimming_curve.h"
#include "server/scenes/light_level.h"

namespace dotlight::control {

/// Returns the dots that `selectors` select, or all dots if the list is empty. Throws
/// `std::invalid_argument` for a wrong selector.
hal::DotSet Select(const google::protobuf::RepeatedPtrField<v1::DotSelector>& selectors,
                   const hal::Settings& settings);

/// Holds the chips' targets and the output adjustments, and implements the API's methods that
/// change them. A refusal throws `ApiError` and changes nothing. Any thread may call the methods.
class ChipService {
 public:
  /// The references must outlive the service.
  ChipService(std::shared_ptr<const config::Config> config, frame::FrameLoop& loop,
              Monitor& monitor, Clock& clock);

  [[nodiscard]] v1::GetChipResponse GetChip(const v1::GetChipRequest& request) const;
  v1::SetChipResponse SetChip(const v1::SetChipRequest& request);
  v1::SetDotsResponse SetDots(const v1::SetDotsRequest& request);
  v1::SetStandbyResponse SetStandby(const v1::SetStandbyRequest& request);
  v1::SetPowerBudgetResponse SetPowerBudget(const v1::SetPowerBudgetRequest& request);
  v1::SetWhiteBalanceResponse SetWhiteBalance(const v1::SetWhiteBalanceRequest& request);
  v1::PlayAnimationResponse PlayAnimation(const v1::PlayAnimationRequest& request);
  v1::ControlAnimationResponse ControlAnimation(const v1::ControlAnimationRequest& request);

  /// Returns the lock that `Reconfigure` needs. It also keeps the service from the frame loop.
  [[nodiscard]] std::unique_lock<std::mutex> Lock() { return std::unique_lock(mutex_); }
  /// Switches to a new configuration. A value that the API has set is kept, unless the file has
  /// changed that value.
  void Reconfigure(std::shared_ptr<const config::Config> config, const config::KeptChips& kept);

  /// Sets the brightness of the frames, and also of the chips' own animations.
  void SetLight(const scenes::LightLevel& light);

  /// Keeps the chips running for two seconds even if the light is off, and waits until they run.
  /// For a test of their dots, it also gives them their full currents.
  enum class WakeFor : std::uint8_t { kReading, kTest };
  void Wake(WakeFor purpose);

  /// Returns a copy of the present state. If this is called within `Monitor::Inspect`, the state
  /// has the same chips as the snapshot.
  [[nodiscard]] BoardState board() const;

 private:
  using Editor = std::function<void(const config::Chip&, config::ChipTarget&)>;

  /// Calls `edit` on a copy of a chip's target. The copy is kept only if `edit` does not throw and
  /// the animations still fit the power budgets.
  void Edit(const std::string& chip, const Editor& edit);

  // The caller of the following methods holds the mutex.

  void EditAt(std::size_t index, const Editor& edit);
  /// Brings the chips' standby, currents and animations in line with the brightness at this moment.
  /// Returns whether any chip has to change.
  bool FollowBrightness();
  void StopAnimationsOverBudget();
  /// Returns the current that the chips' animations would draw at full brightness. The chip
  /// `except` is left out, unless that is null.
  [[nodiscard]] double AnimationMilliamps(const config::ChipTarget* except) const;
  /// Hands a chip's target to the frame loop, as a new revision.
  void Publish(std::size_t index);
  /// Measures how long each animation has played, and returns the pixels of finished animations to
  /// the canvas.
  void TrackAnimations(const frame::Snapshot& snapshot);

  frame::FrameLoop& loop_;
  const Monitor& monitor_;
  Clock& clock_;

  /// This mutex guards the members below, and the frame loop's mailboxes that receive them.
  mutable std::mutex mutex_;
  BoardState board_;
  render::DimmingCurve curve_;
  ChipDimming dimming_;
  TimePoint awake_until_;
  TimePoint full_current_until_;

  struct AnimationTimer {
    std::uint64_t starts = 0;
    Duration time{};  ///< The time played since the last start, without pauses.
  };
  /// A timer for each chip that has an animation engine, by the chip's index.
  std::map<std::size_t, AnimationTimer> timers_;
  TimePoint tracked_at_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
