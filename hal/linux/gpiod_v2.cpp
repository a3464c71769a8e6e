#include <gpiod.h>

#include "hal/linux/device_file.h"
#include "hal/linux/gpiod.h"

namespace dotlight::hal::gpiod {
namespace {

Handle<gpiod_chip> Open(const std::string& path) {
  return Own(gpiod_chip_open(path.c_str()), gpiod_chip_close);
}

Handle<gpiod_line_request> Request(const std::string& path, unsigned offset) {
  const auto chip = Open(path);
  const auto settings = Own(gpiod_line_settings_new(), gpiod_line_settings_free);
  const auto lines = Own(gpiod_line_config_new(), gpiod_line_config_free);
  const auto request = Own(gpiod_request_config_new(), gpiod_request_config_free);
  gpiod_request_config_set_consumer(request.get(), kConsumer);
  if (gpiod_line_settings_set_direction(settings.get(), GPIOD_LINE_DIRECTION_OUTPUT) < 0 ||
      gpiod_line_settings_set_output_value(settings.get(), GPIOD_LINE_VALUE_INACTIVE) < 0 ||
      gpiod_line_config_add_line_settings(lines.get(), &offset, 1, settings.get()) < 0) {
    throw std::system_error(LastError());
  }
  return Own(gpiod_chip_request_lines(chip.get(), request.get(), lines.get()),
             gpiod_line_request_release);
}

class Line final : public OutputLine {
 public:
  Line(const std::string& path, unsigned offset)
      : request_(Request(path, offset)), offset_(offset) {}

  std::error_code Set(bool high) override {
    const auto value = high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
    return gpiod_line_request_set_value(request_.get(), offset_, value) < 0 ? LastError()
                                                                            : std::error_code();
  }

 private:
  Handle<gpiod_line_request> request_;
  unsigned offset_;
};

}  // namespace

ChipInfo Inspect(const std::string& path) {
  const auto chip = Open(path);
  const auto info = Own(gpiod_chip_get_info(chip.get()), gpiod_chip_info_free);
  return {.label = gpiod_chip_info_get_label(info.get()),
          .lines = gpiod_chip_info_get_num_lines(info.get())};
}

std::unique_ptr<OutputLine> RequestOutput(const std::string& path, unsigned line) {
  return std::make_unique<Line>(path, line);
}

}  // namespace dotlight::hal::gpiod
