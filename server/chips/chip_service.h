#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>

#include "config/config.h"
#include "dotlight/v1/chips.pb.h"
#include "server/chips/board_state.h"
#include "server/chips/chip_dimming.h"
#include "server/frame/frame_loop.h"
#include "server/frame/monitor.h"
#include "server/render/dimming_curve.h"

namespace dotlight::chips {

/// Returns the dots that `selectors` select, or all dots if the list is empty. Throws
/// `std::invalid_argument` for a wrong selector.
hal::DotSet Select(const google::protobuf::RepeatedPtrField<v1::DotSelector>& selectors,
                   const hal::Settings& settings);

/// Holds the chips' targets and the output adjustments, and implements the API's methods that
/// change them. A refusal changes nothing. It lives on the event loop.
class ChipService {
 public:
  /// The references must outlive the service.
  ChipService(std::shared_ptr<const config::Config> config, frame::FrameLoop& loop,
              const frame::Monitor& monitor, const Clock& clock);

  [[nodiscard]] v1::GetChipResponse GetChip(const v1::GetChipRequest& request) const;
  v1::SetChipResponse SetChip(const v1::SetChipRequest& request);
  v1::SetDotsResponse SetDots(const v1::SetDotsRequest& request);
  v1::SetStandbyResponse SetStandby(const v1::SetStandbyRequest& request);
  v1::SetPowerBudgetResponse SetPowerBudget(const v1::SetPowerBudgetRequest& request);
  v1::SetWhiteBalanceResponse SetWhiteBalance(const v1::SetWhiteBalanceRequest& request);
  v1::PlayAnimationResponse PlayAnimation(const v1::PlayAnimationRequest& request);
  v1::ControlAnimationResponse ControlAnimation(const v1::ControlAnimationRequest& request);

  /// Switches to a new configuration. A value that the API has set is kept, unless the file has
  /// changed that value.
  void Reconfigure(std::shared_ptr<const config::Config> config, const config::KeptChips& kept);

  /// Sets the brightness of the frames, and also of the chips' own animations.
  void SetLight(double brightness, const render::BrightnessFade& fade, bool switched_off);

  /// Takes the chips out of standby, if users have put all of them in it.
  void EndStandbyOfAll();

  /// Keeps the chips running for `kAwakeTime` even if the light is off. For a test of their dots,
  /// it also gives them their full currents. They need a few frames to follow; see `Settled`.
  enum class WakeFor : std::uint8_t { kReading, kTest };
  static constexpr std::chrono::seconds kAwakeTime{2};
  void Wake(WakeFor purpose);

  /// Returns whether every chip that answers has got its target.
  [[nodiscard]] bool Settled(const frame::Snapshot& snapshot) const;

  /// Lets the chips follow a fade, and their animations end. Call it with each report's snapshot.
  void Follow(const frame::Snapshot& snapshot);

  [[nodiscard]] const BoardState& board() const { return board_; }

 private:
  using Editor = std::function<void(const config::Chip&, config::ChipTarget&)>;

  /// Calls `edit` on a copy of a chip's target. The copy is kept only if `edit` does not throw and
  /// the animations still fit the power budgets.
  void Edit(const std::string& chip, const Editor& edit);

  void EditAt(std::size_t index, const Editor& edit);
  /// Brings the chips' standby, currents and animations in line with the brightness at this moment.
  void FollowBrightness();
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
  const frame::Monitor& monitor_;
  const Clock& clock_;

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
};

}  // namespace dotlight::chips
