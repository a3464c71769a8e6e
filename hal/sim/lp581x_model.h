#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "hal/sim/model.h"

namespace dotlight::hal::sim {

/// A simulated LP581x. Its report has one line that lists every LED number: LED0 to LED3, and then
/// A0 to D2 if the part scans.
class Lp581xModel final : public Model {
 public:
  /// The chip starts powered and not enabled. Throws `std::invalid_argument` for an unknown part.
  Lp581xModel(std::string name, std::string_view part, Quirks quirks);

  [[nodiscard]] std::unique_ptr<Model> Clone() const override {
    return std::make_unique<Lp581xModel>(*this);
  }

 private:
  enum class Engine : std::uint8_t { kIdle, kPlaying, kPaused };

  [[nodiscard]] Traits traits() const override;
  [[nodiscard]] bool AnswersTo(unsigned selector) const override;
  bool Write(const TransferTiming& timing, std::size_t first, Bytes values) override;
  void Reset() override;
  void Elapse(Duration time) override;
  void Describe(ChipReport& report) const override;

  void Store(std::size_t address, std::uint8_t value);
  void RunCommand(std::size_t address, std::uint8_t value);
  void ClearFaults(std::uint8_t value);
  void Update();
  void DescribeTuning(ChipReport& report) const;

  [[nodiscard]] bool Writable(std::size_t address) const;
  /// Returns bits of the active configuration, which is the one that the last update command
  /// applied.
  [[nodiscard]] unsigned ActiveBits(std::size_t address, std::size_t bit, unsigned width = 1) const;
  [[nodiscard]] unsigned Scans() const;
  /// Returns whether the active drive mode uses the LED.
  [[nodiscard]] bool Driven(std::size_t led) const;
  [[nodiscard]] unsigned Level(std::size_t led) const;
  /// Returns the LED's duty cycle, from 0 to 1.
  [[nodiscard]] double Duty(std::size_t led) const;
  [[nodiscard]] double PeakMilliamps(std::size_t led) const;

  unsigned variant_ = 0;
  std::size_t leds_ = 0;
  bool boost_ = false;

  std::array<std::uint8_t, 0x00E> active_config_{};
  /// The animation registers as they were at the last start command.
  std::array<std::uint8_t, 0x1A0> started_programs_{};
  bool running_ = false;  ///< Whether the chip is in the datasheet's NORMAL state.
  /// Whether a short has shut the outputs down (the datasheet's OFAF state).
  bool shut_down_ = false;
  /// Whether a reset command makes the chip miss the next transfer.
  bool misses_next_transfer_ = false;
  Engine engine_ = Engine::kIdle;
  Duration played_{};
};

}  // namespace dotlight::hal::sim
