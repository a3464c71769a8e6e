#include "hal/chip.h"

#include <string>

namespace dotlight::hal {
namespace {

class ChipCategory final : public std::error_category {
 public:
  [[nodiscard]] const char* name() const noexcept override { return "chip"; }

  [[nodiscard]] std::string message(int value) const override {
    return static_cast<ChipError>(value) == ChipError::kNoAnswer
               ? "the chip does not answer"
               : "the chip's settings read back differently from what was written";
  }
};

}  // namespace

std::error_code MakeError(ChipError error) {
  static const ChipCategory kCategory;
  return {static_cast<int>(error), kCategory};
}

}  // namespace dotlight::hal
