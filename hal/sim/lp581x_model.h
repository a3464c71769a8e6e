#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "hal/sim/model.h"

namespace dotlight::hal::sim {

/// Its report is one line that lists every LED number: LED0 to LED3, then A0 to D2 if it scans.
class Lp581xModel final : public Model {
 public:
  /// Starts powered and not enabled. Throws `std::invalid_argument` for an unknown part.
  Lp581xModel(std::string name, std::string_view part);

  [[nodiscard]] std::unique_ptr<Model> Clone() const override {
    return std::make_unique<Lp581xModel>(*this);
  }

 private:
  enum class Engine : std::uint8_t { kIdle, kPlaying, kPaused };

  [[nodiscard]] Traits traits() const override;
  [[nodiscard]] bool AnswersTo(unsigned selector) const override;
  bool Write(const Wire& wire, std::size_t first, Bytes values) override;
  void Reset() override;
  void Elapse(Duration time) override;
  void Describe(ChipReport& report) const override;

  void Store(std::size_t address, std::uint8_t value);
  void RunCommand(std::size_t address, std::uint8_t value);
  void ClearFaults(std::uint8_t value);
  void Update();
  void DescribeTuning(ChipReport& report) const;

  [[nodiscard]] bool Writable(std::size_t address) const;
  /// Of the configuration as it was at the last update.
  [[nodiscard]] unsigned InForce(std::size_t address, std::size_t bit, unsigned width = 1) const;
  [[nodiscard]] unsigned Scans() const;
  /// Whether the drive mode reaches the LED.
  [[nodiscard]] bool Driven(std::size_t led) const;
  [[nodiscard]] unsigned Level(std::size_t led) const;
  /// From 0 to 1.
  [[nodiscard]] double Duty(std::size_t led) const;
  [[nodiscard]] double Peak(std::size_t led) const;

  unsigned variant_ = 0;
  std::size_t leds_ = 0;
  bool boost_ = false;

  std::array<std::uint8_t, 0x00E> in_force_{};
  std::array<std::uint8_t, 0x1A0> started_{};  ///< The animation registers, as at the last start.
  bool running_ = false;                       ///< The datasheet's NORMAL state.
  bool shut_down_ = false;                     ///< Its OFAF state.
  bool misses_next_transfer_ = false;          ///< It will miss one transfer.
  Engine engine_ = Engine::kIdle;
  Duration played_{};
};

}  // namespace dotlight::hal::sim
