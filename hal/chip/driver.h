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
  kStarting,  ///< Being set up because it was asked to.
  kRunning,
  kStandby,
  kOffline,  ///< Failed, and being set up again until that works.
};

/// A dot that is in none of these is unknown.
struct DotResults {
  DotSet healthy;
  DotSet open;
  DotSet shorted;
};

struct ChipHealth {
  ChipState state = ChipState::kStarting;
  std::error_code error;  ///< Why it is offline, or last was.
  std::uint64_t failures = 0;
  std::uint64_t recoveries = 0;
  std::uint64_t checks = 0;
  std::uint64_t revision = 0;  ///< Of the last settings that it has taken whole.
  bool overheated = false;
  /// A fault stays until the dot passes a test. A dot is healthy only if it passed the last one.
  DotResults dots;
};

/// An LED driver: it shows frames, and between them is brought to its settings, checked and healed.
/// A family supplies the scripts. Belongs to one thread at a time; no call allocates.
class ChipDriver {
 public:
  /// How often a chip is read back, or an attempt is made to start one that is offline.
  static constexpr std::chrono::milliseconds kCheckInterval{250};

  virtual ~ChipDriver() = default;
  ChipDriver(const ChipDriver&) = delete;
  ChipDriver& operator=(const ChipDriver&) = delete;

  /// Has the next steps bring the chip to `settings`, which are of its own family and shape.
  void Apply(const Settings& settings, std::uint64_t revision);

  /// Returns the revision that `Apply` last got. A new driver has none.
  [[nodiscard]] std::optional<std::uint64_t> requested_revision() const {
    return pending_revision_;
  }

  /// Has them set it up from the beginning, whatever it is thought to hold.
  void Reinitialize();

  /// For two drivers of the same chip.
  void SwapLinks(ChipDriver& other) { registers_.SwapLinks(other.registers_); }

  /// Takes one PWM level per dot, in the chip's own depth. Makes no transfer.
  void SetFrame(std::span<const std::uint16_t> levels);

  /// Sends what has changed of the frame, if the chip is running. VSYNC must be low; no other call
  /// writes a PWM register.
  void Write();

  /// Before `Write`: sends the frames of up to four chips in one, if all are running and have the
  /// same.
  /// Returns whether it sent anything.
  static bool WriteBroadcast(std::span<ChipDriver* const> chips, Link& broadcast);

  /// Makes at most one transfer of upkeep, of at most `max_bytes` registers. Call it when `due`.
  void Step(std::size_t max_bytes);
  [[nodiscard]] TimePoint due() const;

  /// Whether upkeep is under way or asked for, beyond the next routine check.
  [[nodiscard]] bool busy() const {
    return changed_ || !sequence_.done() || (health_.state == ChipState::kRunning && unread_.any());
  }

  /// Brings the next check forward to at most `interval` after the last.
  void CheckSoon(Duration interval);

  /// Reads a register that nothing depends on, to see what the bus makes of a transfer.
  [[nodiscard]] std::error_code Probe() { return registers_.Read({frame_.first, 1}); }

  /// Has upkeep read these registers while the chip is running, in place of any still unread.
  void Fetch(const RegisterSet& wanted) { unread_ = wanted; }
  [[nodiscard]] bool fetching() const { return unread_.any(); }
  /// Every register as it was last read.
  [[nodiscard]] Bytes fetched() const { return registers_.found({0, kRegisterCount}); }

  /// Has the next write send the whole frame.
  void MarkFrameDirty() { registers_.MarkDirty(frame_); }

  /// The frames so far may not have been shown, so they have tested no dot.
  void ForgetFrames();

  [[nodiscard]] const ChipHealth& health() const { return health_; }

 protected:
  using Levels = std::array<std::uint16_t, kMaxDots>;

  /// Register 0 is Chip_EN in both families.
  static constexpr std::size_t kChipEnable = 0;

  /// `frame` is the PWM registers. `clock` must outlive the chip.
  ChipDriver(std::unique_ptr<Link> link, const Clock& clock, Range frame);

  [[nodiscard]] virtual const Settings& settings() const = 0;

  /// Keeps settings aside, since a script may still be working on the last ones.
  virtual void StorePending(const Settings& settings) = 0;
  /// Puts those into the registers. Returns whether the chip must start over to take them.
  virtual bool ApplyPending() = 0;
  /// Puts `shown()` into the registers.
  virtual void EncodeFrame() = 0;

  /// Clears every register if the chip hears it, and fails in no case.
  virtual void PlanReset() = 0;
  /// From any state to configured, verified and dark. Every register is stale.
  virtual void PlanStart() = 0;
  /// For a running chip, after `ApplyPending`.
  virtual void PlanChange() = 0;
  /// Reads the chip back, calls `Record` for every dot, and rewrites a few registers.
  virtual void PlanCheck() = 0;

  /// What a check found of a dot. `level` is what it is known to have shown meanwhile.
  void Record(std::size_t dot, unsigned level, bool open, bool shorted);
  void SetOverheated(bool overheated) { health_.overheated = overheated; }

  RegisterCache& registers() { return registers_; }
  RegisterSequence& sequence() { return sequence_; }

  /// The last frame, the one before it, and the highest levels of all but the last since
  /// `ForgetPeaks`.
  [[nodiscard]] const Levels& shown() const { return shown_; }
  [[nodiscard]] const Levels& previous() const { return previous_; }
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
  unsigned failed_writes_ = 0;  ///< In a row.
  bool encoded_ = false;        ///< The registers hold `shown_`.
  Levels shown_{};
  Levels previous_{};
  Levels peaks_{};
};

}  // namespace dotlight::hal
