#include <gpiod.h>

#include "hal/linux/device_file.h"
#include "hal/linux/gpiod.h"

namespace dotlight::hal::gpiod {
namespace {

Handle<gpiod_chip> Open(const std::string& path) {
  return Own(gpiod_chip_open(path.c_str()), gpiod_chip_close);
}

class Line final : public OutputLine {
 public:
  Line(const std::string& path, unsigned offset)
      : chip_(Open(path)),
        line_(Own(gpiod_chip_get_line(chip_.get(), offset), gpiod_line_release)) {
    if (gpiod_line_request_output(line_.get(), kConsumer, 0) < 0) {
      throw std::system_error(LastError());
    }
  }

  std::error_code Set(bool high) override {
    return gpiod_line_set_value(line_.get(), high ? 1 : 0) < 0 ? LastError() : std::error_code();
  }

 private:
  Handle<gpiod_chip> chip_;
  Handle<gpiod_line> line_;
};

}  // namespace

ChipInfo Inspect(const std::string& path) {
  const auto chip = Open(path);
  return {.label = gpiod_chip_label(chip.get()), .lines = gpiod_chip_num_lines(chip.get())};
}

std::unique_ptr<OutputLine> RequestOutput(const std::string& path, unsigned line) {
  return std::make_unique<Line>(path, line);
}

}  // namespace dotlight::hal::gpiod
