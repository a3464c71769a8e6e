#include "hal/chip/error.h"

#include <string>

namespace dotlight::hal {
namespace {

class ChipCategory final : public std::error_category {
 public:
  [[nodiscard]] const char* name() const noexcept override { return "chip"; }

  [[nodiscard]] std::string message(int value) const override {
    switch (static_cast<ChipError>(value)) {
      case ChipError::kNoAnswer:
        return "the chip does not answer";
      case ChipError::kWrongReadBack:
        return "the chip's settings read back differently from what was written";
      case ChipError::kRefused:
        return "the chip reports an error in its configuration";
      case ChipError::kBusHangs:
        return "a transfer on its bus hangs";
      case ChipError::kKernelOwned:
        return "a kernel driver owns its address, so it is left alone";
    }
    return {};
  }
};

}  // namespace

std::error_code MakeError(ChipError error) {
  static const ChipCategory kCategory;
  return {static_cast<int>(error), kCategory};
}

}  // namespace dotlight::hal
