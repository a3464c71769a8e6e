// Fuzzes the reading of a backup. If the first byte is even, the rest is the ZIP file. Otherwise
// the rest is backup.json and then the names and contents of the other files, with a zero byte
// after each. That form gets changed files past the checksums.

#include <algorithm>
#include <set>
#include <vector>

#include "base/text.h"
#include "server/common/api_error.h"
#include "server/common/zip.h"
#include "server/settings/archive.h"
#include "tests/fuzz/fuzzer.h"

namespace dotlight::test {
namespace {

namespace fs = std::filesystem;

std::string TakeField(std::string_view& input) {
  const std::string_view field = input.substr(0, input.find('\0'));
  input.remove_prefix(std::min(field.size() + 1, input.size()));
  return std::string(field);
}

std::string ZipOfFields(std::string_view input) {
  std::vector<ZipEntry> entries{{"backup.json", TakeField(input)}};
  std::set<std::string> names{entries.front().name};
  while (!input.empty()) {
    ZipEntry entry{TakeField(input), TakeField(input)};
    // The writer refuses a name that comes twice, or that is not text.
    if (!entry.name.empty() && IsPrintable(entry.name) && names.insert(entry.name).second)
      entries.push_back(std::move(entry));
  }
  return ZipInMemory(entries);
}

void Unpack(const fs::path& zip, const library::Contents& library) {
  const std::set folders{library.media_folder(), library.script_folder(), library.font_folder()};
  const settings::UnpackedBackup backup = settings::UnpackBackup(zip, library, {});
  for (const DurableFile& file : backup.files) {
    Require(folders.contains(file.path().lexically_normal().parent_path()),
            "a file stays in its folder of the library");
  }
}

void FuzzBackup(std::string_view input) {
  const bool raw = TakeByte(input) % 2 == 0;
  const fs::path zip = Folder().Write("backup.zip", raw ? std::string(input) : ZipOfFields(input));
  const library::Contents library{Folder().path / "library", {6, 11}};
  fs::create_directories(library.folder);
  try {
    Unpack(zip, library);
  } catch (const std::exception& failure) {
    const ApiError refusal = AsApiError(failure);
    Require(refusal.code() != ErrorCode::kInternal && *refusal.what() != 0,
            "a refusal has a reason");
  }
  for (const fs::directory_entry& left : fs::recursive_directory_iterator(library.folder))
    Require(left.is_directory(), "a backup that is only read leaves no file");
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzBackup)
