#include "sonde/problems/internal/gb1.h"

#include <array>
#include <memory>

#include <fmt/format.h>
#include <zip.h>

#include "rows.h"
#include "sonde/core/errors.h"

namespace sonde::problems {
namespace {

std::string Unzip(const std::filesystem::path& path, const char* member) {
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open(path.c_str(), ZIP_RDONLY, nullptr),
                                                         zip_discard);
  if (!archive) throw InputError(fmt::format("{} is missing or is not a zip archive", path.string()));
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen(archive.get(), member, 0),
                                                               zip_fclose);
  if (!file) throw InputError(fmt::format("{} does not hold {}", path.string(), member));
  std::string content;
  std::array<char, 1 << 16> buffer{};
  while (const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) throw InputError(fmt::format("{}: {}", path.string(), zip_file_strerror(file.get())));
    content.append(buffer.data(), count);
  }
  return content;
}

}  // namespace

Gb1 ReadGb1(const std::filesystem::path& archive) {
  const std::string text = Unzip(archive, "four_mutations_full_data.csv");
  RowReader rows(archive.string(), text);
  rows.Next();
  const std::size_t variant = rows.Find("Variants");
  const std::size_t fitness = rows.Find("Fitness");
  Gb1 data;
  while (rows.Next()) {
    data.variants.emplace_back(rows.Text(variant));
    data.fitness.push_back(rows.Number(fitness));
  }
  return data;
}

}  // namespace sonde::problems
