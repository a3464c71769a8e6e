#pragma once

#include <vector>

#include "server/inputs/rdm/device.h"
#include "server/inputs/rdm/message.h"

namespace dotlight::inputs::rdm {

/// Presents the light's health as RDM's sensors and status messages.
class HealthReport {
 public:
  static constexpr unsigned kSensorCount = 3;

  // Each of these four answers the parameter of the same name.
  static Answer SensorDefinition(unsigned sensor);
  [[nodiscard]] Answer SensorValue(unsigned sensor) const;
  Answer StatusMessages(unsigned lowest_severity);
  static Answer StatusIdDescription(unsigned id);

  Health health;
  bool save_failed = false;

 private:
  struct Message {
    unsigned severity = 0;
    unsigned id = 0;
    unsigned first = 0;
    unsigned second = 0;

    bool operator==(const Message&) const = default;
  };

  /// Returns a message for everything that is wrong now, with the most severe first.
  [[nodiscard]] std::vector<Message> Problems() const;

  std::vector<Message>
      reported_;  ///< The messages that a console has seen and that may be cleared.
  Data last_answer_;
};

}  // namespace dotlight::inputs::rdm
