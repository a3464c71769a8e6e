#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "hal/chip/link.h"
#include "server/check/hardware_check.h"

namespace dotlight::check {

/// One chip that is being checked, with plain access to its registers. A failed transfer throws
/// `std::system_error`. The references must outlive the subject.
class Subject {
 public:
  using Values = std::vector<std::uint8_t>;

  struct Surroundings {
    const config::Config& config;
    hal::Platform& platform;
    Clock& clock;
    Observer& observer;
    hal::OutputLine* vsync;  ///< This is null if no VSYNC line is configured.
    std::vector<Finding>& findings;
  };

  /// Opens the chip.
  Subject(const Surroundings& surroundings, const config::Bus& bus, const config::Chip& chip);
  ~Subject();
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;

  void Write(std::size_t first, const Values& values);
  Values Read(std::size_t first, std::size_t size);
  /// Resets the chip, which leaves it dark and in standby. Failures are ignored.
  void Reset();
  /// Resets the chip and enables it.
  void Restart();
  void SetEnabled(bool enabled);
  void SetVsync(bool high) const;
  void Wait(Duration time) const { surroundings_.clock.SleepFor(time); }

  /// Records a finding about this chip, and returns it so that advice can be added.
  Finding& Note(std::string topic, std::string answer);
  /// Asks how many flashes `show` makes. The chip is reset afterwards.
  std::optional<unsigned> Count(const std::function<void()>& show, bool faint = false);
  /// Records the answer that `answers` has for a count, or else the count itself.
  Finding& NoteCount(std::string topic, std::optional<unsigned> count,
                     const std::map<unsigned, std::string>& answers);

  /// Returns the peak current for the experiments.
  [[nodiscard]] std::uint32_t microamps() const;

  [[nodiscard]] const Surroundings& surroundings() const { return surroundings_; }
  [[nodiscard]] const config::Bus& bus() const { return bus_; }
  [[nodiscard]] const config::Chip& chip() const { return chip_; }
  /// Returns the chip's I²C bus, or null on SPI.
  [[nodiscard]] hal::I2cBus* i2c() const { return i2c_.get(); }

 private:
  Surroundings surroundings_;
  const config::Bus& bus_;
  const config::Chip& chip_;
  std::shared_ptr<hal::I2cBus> i2c_;
  std::unique_ptr<hal::Link> link_;
};

// Each of these does one group of experiments, and records its findings.
void CheckBus(Subject& subject);
void ReadBackLp586x(Subject& subject);
void WatchLp586x(Subject& subject);
void ReadBackLp581x(Subject& subject);
void WatchLp581x(Subject& subject);

}  // namespace dotlight::check
