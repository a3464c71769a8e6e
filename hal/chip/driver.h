#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <system_error>

#include "base/clock.h"
#include "hal/chip/error.h"
#include "hal/chip/register_cache.h"
#include "hal/chip/register_sequence.h"
#include "hal/chip/settings.h"

namespace dotlight::hal {

enum class ChipState : std::uint8_t {
  kStarting,  ///< The chip is being set up on request, not after a failure.
  kRunning,
  kStandby,
  kOffline,  ///< The chip has failed. Its set-up is repeated until it works.
};

/// The results of fault detection. The state of a dot that is in none of the sets is unknown.
struct DotResults {
  DotSet healthy;
  DotSet open;
  DotSet shorted;
};

struct ChipHealth {
  ChipState state = ChipState::kStarting;
  std::error_code error;  ///< The reason why the chip is offline, or last went offline.
  std::uint64_t failures = 0;
  std::uint64_t recoveries = 0;
  std::uint64_t checks = 0;
  /// The revision of the last settings that were written to the chip completely.
  std::uint64_t revision = 0;
  bool overheated = false;
  /// A fault stays until the dot passes a test. A dot is healthy only if it passed the last one.
  DotResults dots;
};

/// The driver of one LED chip. It sends frames, and does maintenance between them: it applies
/// settings, checks the chip, and restores it after a failure. A subclass for each chip family
/// plans the register sequences. Only one thread at a time may use a driver. No call allocates.
class ChipDriver {
 public:
  /// How often a chip is read back, or an attempt is made to start one that is offline.
  static constexpr std::chrono::milliseconds kCheckInterval{250};

  /// The longest pause between two standby commands.
  static constexpr std::chrono::seconds kMaxStandbyInterval{2};

  virtual ~ChipDriver() = default;
  ChipDriver(const ChipDriver&) = delete;
  ChipDriver& operator=(const ChipDriver&) = delete;

  /// Requests new settings, which the next calls of `Step` write to the chip. The settings must be
  /// of the same family and shape as those that the driver was made with.
  void Apply(const Settings& settings, std::uint64_t revision);

  /// Returns the revision that `Apply` last got. A new driver has none.
  [[nodiscard]] std::optional<std::uint64_t> requested_revision() const {
    return pending_revision_;
  }

  /// Makes the next calls of `Step` set the chip up from the beginning, whatever the cache holds.
  void Reinitialize();

  /// Exchanges links with `other`, which must be a driver of the same chip.
  void SwapLinks(ChipDriver& other) { registers_.SwapLinks(other.registers_); }

  /// Makes a new driver go on with the counts and the last error of the chip's previous driver.
  void ContinueCounts(const ChipHealth& previous) {
    health_ = {.error = previous.error,
               .failures = previous.failures,
               .recoveries = previous.recoveries,
               .checks = previous.checks,
               .dots = {}};
  }

  /// Takes one PWM level per dot, in the chip's own depth. Makes no transfer.
  void SetFrame(std::span<const std::uint16_t> levels);

  /// Sends the changed part of the frame, if the chip is running. VSYNC must be low. Maintenance
  /// never writes a PWM register, so `Step` has no such rule. Returns false if the chip is still
  /// running, but may hold only a part of the frame. Another call then sends the frame again.
  bool Write();

  /// Sends one frame to up to four chips in one broadcast, if all are running and have the same
  /// frame. Call it before `Write`. Returns whether it sent anything.
  static bool WriteBroadcast(std::span<ChipDriver* const> chips, Link& broadcast);

  /// Makes at most one maintenance transfer, of at most `max_bytes` registers. Call it at `due()`.
  void Step(std::size_t max_bytes);
  [[nodiscard]] TimePoint due() const;

  /// Returns whether maintenance is in progress or requested, apart from the next routine check.
  [[nodiscard]] bool busy() const {
    return changed_ || !sequence_.done() || (health_.state == ChipState::kRunning && unread_.any());
  }

  /// Brings the next check forward to at most `interval` after the last. A chip in standby is not
  /// checked.
  void CheckSoon(Duration interval);

  /// Reads a register whose value is not used, to find out whether the bus completes a transfer.
  [[nodiscard]] std::error_code ProbeBus() { return registers_.Read({frame_.first, 1}); }

  /// Makes maintenance read the `wanted` registers while the chip is running. This replaces any
  /// earlier request that is not finished.
  void RequestRead(const RegisterSet& wanted) { unread_ = wanted; }
  [[nodiscard]] bool read_pending() const { return unread_.any(); }
  /// Returns the value of every register as it was last read.
  [[nodiscard]] Bytes last_read() const { return registers_.last_read({0, kRegisterCount}); }

  /// Makes the next `Write` send the whole frame.
  void MarkFrameDirty() { registers_.MarkDirty(frame_); }

  /// Discards the record of earlier frames. Call it when they may not have been shown, so that they
  /// do not count as a test of any dot.
  void ForgetFrames();

  [[nodiscard]] bool running() const { return health_.state == ChipState::kRunning; }
  [[nodiscard]] const ChipHealth& health() const { return health_; }

 protected:
  using Levels = std::array<std::uint16_t, kMaxDots>;

  /// Register 0 is Chip_EN in both families.
  static constexpr std::size_t kChipEnable = 0;

  /// `frame` is the range of the PWM registers. `clock` must outlive the driver.
  ChipDriver(std::unique_ptr<Link> link, const Clock& clock, Range frame);

  [[nodiscard]] virtual const Settings& settings() const = 0;

  /// Stores `settings` for later, because a register sequence may still be using the current ones.
  virtual void StorePending(const Settings& settings) = 0;
  /// Puts the stored settings into the register cache. Returns whether the chip must be restarted
  /// for them to take effect.
  virtual bool ApplyPending() = 0;
  /// Puts `shown()` into the register cache.
  virtual void EncodeFrame() = 0;

  /// Plans a reset, which clears every register if the chip receives it. These steps never fail.
  virtual void PlanReset() = 0;
  /// Plans the steps that take the chip from any state to configured, verified and dark. Every
  /// register is dirty when this is called.
  virtual void PlanStart() = 0;
  /// Plans the writes that bring a running chip up to date after `ApplyPending`.
  virtual void PlanChange() = 0;
  /// Plans a check, which reads the chip back, calls `Record` for every dot, and rewrites a few
  /// registers.
  virtual void PlanCheck() = 0;

  /// Records the fault flags that a check read for a dot. `level` is the level that the dot is
  /// known to have shown while the chip could set those flags.
  void Record(std::size_t dot, unsigned level, bool open, bool shorted);
  void SetOverheated(bool overheated) { health_.overheated = overheated; }

  RegisterCache& registers() { return registers_; }
  RegisterSequence& sequence() { return sequence_; }

  /// Returns the last frame that was given to `SetFrame`.
  [[nodiscard]] const Levels& shown() const { return frames_[newest_]; }
  /// Returns the frame before the last one.
  [[nodiscard]] const Levels& previous() const { return frames_[1 - newest_]; }
  /// Returns each dot's highest level since `ForgetPeaks`, not counting the last frame.
  [[nodiscard]] const Levels& peaks() const { return peaks_; }
  void ForgetPeaks() { peaks_.fill(0); }

 private:
  void Plan();
  void PlanFetch();
  void Finish();
  void Fail(std::error_code error);

  const Clock& clock_;
  RegisterCache registers_;
  RegisterSequence sequence_;
  Range frame_;
  ChipHealth health_;

  bool changed_ = true;
  std::optional<std::uint64_t> pending_revision_;
  std::uint64_t planned_revision_ = 0;
  bool checking_ = false;
  RegisterSet unread_;
  Range fetch_;
  TimePoint checked_at_;
  TimePoint check_at_;
  Duration check_interval_ = kCheckInterval;
  /// The number of frame writes that have failed in a row. A restart does not reset it, so a chip
  /// that starts but never takes a frame cannot keep the other chips' frames from being shown.
  unsigned failed_writes_ = 0;
  bool encoded_ = false;  ///< Whether the register cache holds `shown()`.
  std::size_t newest_ = 0;
  std::array<Levels, 2> frames_{};  ///< The last two frames. They take turns at being the newest.
  Levels peaks_{};
};

}  // namespace dotlight::hal
