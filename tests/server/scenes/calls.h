#pragma once

#include <type_traits>

#include "server/scenes/collection_service.h"
#include "server/scenes/light_service.h"

namespace dotlight::test {

/// Calls a method of the scene service, or of a service that works through it.
template <typename Service, typename Request, typename Response>
void Call(scenes::SceneService& scenes, Response (Service::*method)(const Request&),
          const Request& request) {
  if constexpr (std::is_same_v<Service, scenes::SceneService>) {
    (scenes.*method)(request);
  } else {
    (Service(scenes).*method)(request);
  }
}

}  // namespace dotlight::test
