#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

TEST(IntegerFiles, SayHowTheyWereReadAndNameWhatIsNotRead) {
  test::Folder folder;
  const auto run = [&](const std::string& text) {
    return test::tandem_with("run intmul", {folder.file("a", text), folder.file("b", "3")});
  };
  for (const auto& [text, said] : std::vector<std::pair<std::string, std::string>>{
           {"# x\n-0xFF\n",
            "a: read as a negative hexadecimal integer of 8 bits; ignored: the comment on line "
            "1\n"},
           {"10\\\n24\n", "a: read as a decimal integer of 11 bits\n"},
           {"0101", "a: warning: it starts with 0, and is read as decimal"}})
    EXPECT_THAT(run(text).err, testing::HasSubstr(said));
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"0b101", "binary and octal are not read"},
           {"C0FFEE", "put 0x before"},
           {"1.23457E+29", "may have lost digits"},
           {"1e30", "may have lost digits"},
           {"2^127 - 1", "expressions are not worked out"},
           {"123\n456\n", "with a backslash"},
           {"<html></html>", "a web page"}})
    test::expect_refusal(run(text), cause);
}

}  // namespace
}  // namespace tandem::experiments
