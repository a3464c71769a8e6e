#include "hal/sim/report.h"

namespace dotlight::hal::sim {

std::string_view Describe(Rule rule) {
  switch (rule) {
    case Rule::kShortPulse:
      return "VSYNC was high for less than 200 us";
    case Rule::kPwmWriteDuringPulse:
      return "a PWM register was written while VSYNC was high";
    case Rule::kWriteInStandby:
      return "a register was written in standby";
    case Rule::kTooSoonAfterEnable:
      return "the chip was addressed within 100 us of Chip_EN";
    case Rule::kTooSoonAfterPower:
      return "the chip was addressed too soon after getting power";
    case Rule::kCurrentChangedWhileLit:
      return "the maximum current or the de-ghosting was changed while dots were lit";
    case Rule::kUndefinedCurrent:
      return "a maximum current code was written that the part does not define";
    case Rule::kUndefinedBoost:
      return "a boost voltage was written that the part does not define";
    case Rule::kLineCount:
      return "a line count was written that the part does not have";
    case Rule::kNotWritable:
      return "a read-only or missing register was written";
    case Rule::kPageCrossed:
      return "an I2C transfer ran past the end of a register page";
    case Rule::kClockTooFast:
      return "the bus was clocked faster than the chip allows";
  }
  return {};
}

}  // namespace dotlight::hal::sim
