#include "server/cli/files.h"

#include <algorithm>
#include <fstream>
#include <iostream>
#include <list>

#include "base/durable_file.h"
#include "base/text_file.h"
#include "server/cli/terminal.h"
#include "server/library/file_types.h"

namespace dotlight::cli {
namespace {

/// A backup of several gigabytes takes long on an SD card.
constexpr std::chrono::minutes kBackupTimeout{30};

void ShowProgress(ProgressBar& bar, std::uint64_t done, std::uint64_t size) {
  bar.Show(static_cast<double>(done) / static_cast<double>(size),
           fmt::format("{} of {} KiB", done / 1024, size / 1024));
}

/// Sends a file piece by piece in copies of `piece`, and returns the last response.
auto SendInPieces(Client& client, const std::filesystem::path& file, auto piece) {
  piece.set_size(std::filesystem::file_size(file));
  std::ifstream bytes(file, std::ios::binary);
  ProgressBar bar;
  decltype(client.Call(piece)) response;
  while (!response.done()) {
    piece.set_upload_id(response.upload_id());
    piece.set_offset(response.offset());
    std::string& data = *piece.mutable_data();
    data.resize(std::min<std::uint64_t>(piece.size() - piece.offset(), std::uint64_t{512} * 1024));
    if (!bytes.read(data.data(), std::ssize(data))) Refuse("cannot read {}", file.string());
    response = client.Call(piece);
    ShowProgress(bar, response.offset(), piece.size());
  }
  return response;
}

void PrintWarnings(const auto& response) {
  for (const std::string& warning : response.warnings())
    std::cerr << "warning: " << EscapeLayoutControls(warning) << '\n';
}

/// Saves a script, unless it has a mistake.
void UploadScript(Client& client, const std::filesystem::path& file, const std::string& name) {
  v1::SaveScriptRequest request;
  const std::filesystem::path wanted = name.empty() ? file.filename() : std::filesystem::path(name);
  request.set_name(library::IsScript(wanted) ? wanted.stem() : wanted);
  request.set_source(ReadTextFile(file));
  if (!IsMultilineText(request.source())) Refuse("{} is not text; save it as UTF-8", file.string());
  for (const bool check_only : {true, false}) {
    request.set_check_only(check_only);
    if (const std::string error = client.Call(request).error(); !error.empty()) Refuse("{}", error);
  }
}

}  // namespace

void Upload(Client& client, const std::filesystem::path& file, const std::string& name) {
  if (library::IsScript(file)) {
    UploadScript(client, file, name);
    return;
  }
  v1::UploadMediaRequest piece;
  piece.set_name(name.empty() ? file.filename().string() : name);
  SendInPieces(client, file, piece);
}

void Backup(Client& client, const std::filesystem::path& file, bool without_media) try {
  // The file is renamed into place, which must not happen to a folder or a device.
  if (file.empty() || (exists(file) && !is_regular_file(file)))
    Refuse("{} is not a plain file", Quote(file.string()));
  if (!is_directory(absolute(file).parent_path()))
    Refuse("there is no folder {}", Quote(file.parent_path().string()));
  client.timeout = kBackupTimeout;
  DurableFile backup(absolute(file));
  v1::DownloadBackupRequest request;
  request.set_without_media(without_media);
  ProgressBar bar;
  for (std::uint64_t size = 1; request.offset() < size;) {
    const v1::DownloadBackupResponse piece = client.Call(request);
    PrintWarnings(piece);
    backup.Append(piece.data());
    size = piece.size();
    request.set_backup_id(piece.backup_id());
    request.set_offset(request.offset() + piece.data().size());
    ShowProgress(bar, request.offset(), size);
  }
  backup.Commit();
} catch (const std::system_error& error) {
  throw std::system_error(error.code(), "cannot write " + file.string());
}

void Restore(Client& client, const std::filesystem::path& file, bool without_config) {
  client.timeout = kBackupTimeout;
  v1::RestoreBackupRequest piece;
  piece.set_without_config(without_config);
  PrintWarnings(SendInPieces(client, file, piece));
}

void Export(Client& client, const v1::ExportPatchRequest& request,
            const std::filesystem::path& folder, bool replace) {
  const v1::ExportPatchResponse response = client.Call(request);
  std::list<DurableFile> drafts;
  for (const v1::ExportedFile& file : response.files()) {
    if (file.name().starts_with('.') || file.name().find('/') != std::string::npos)
      Refuse("the daemon gave {} as the name of a file", Quote(file.name()));
    const std::filesystem::path path = folder / file.name();
    if (exists(path) && !replace)
      Refuse("{} is there already; --force replaces it", Quote(path.string()));
  }
  for (const v1::ExportedFile& file : response.files())
    drafts.emplace_back(weakly_canonical(absolute(folder / file.name()))).Append(file.data());
  for (DurableFile& draft : drafts) draft.Commit();
  for (const v1::ExportedFile& file : response.files())
    Print("Wrote {}\n", (folder / file.name()).string());
  for (const std::string& note : response.notes()) Print("{}\n", note);
}

}  // namespace dotlight::cli
