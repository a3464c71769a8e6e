#include "base/descriptor.h"

#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace dotlight {

Descriptor::Descriptor(int descriptor) : descriptor_(descriptor) {
  if (descriptor < 0) throw std::system_error(errno, std::generic_category());
}

Descriptor::~Descriptor() {
  if (descriptor_ >= 0) close(descriptor_);
}

}  // namespace dotlight
