#pragma once

#include <memory>

#include "config/config.h"
#include "server/library/contents.h"
#include "server/loading/loader.h"

namespace dotlight::scenes {

/// Everything that a scene is built from, apart from its own layers. A copy stays valid through a
/// reload, so it can be used without a lock.
struct SceneContext {
  std::shared_ptr<const config::Config> config;
  std::shared_ptr<const library::Contents> library;
  config::Palettes palettes;
  loading::Loader* loader = nullptr;
};

}  // namespace dotlight::scenes
