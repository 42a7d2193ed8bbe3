#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sonde::problems {

// The lines of a published data set, split at commas. Checksums fix these files, so it knows nothing of
// quotes or other dialects. Errors name the file and the line. The text must outlive it.
class RowReader {
 public:
  RowReader(std::string name, std::string_view text) : name_(std::move(name)), rest_(text) {}

  // Moves to the next line, if there is one.
  bool Next();

  const std::vector<std::string_view>& fields() const { return fields_; }
  std::string_view Text(std::size_t column) const;
  double Number(std::size_t column) const;
  // The position of a heading in this line.
  std::size_t Find(std::string_view heading) const;

  [[noreturn]] void Refuse(const std::string& reason) const;

 private:
  std::string name_;
  std::string_view rest_;
  std::size_t line_ = 0;
  std::vector<std::string_view> fields_;
};

}  // namespace sonde::problems
