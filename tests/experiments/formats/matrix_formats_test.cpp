// Tables and .npy files.
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"
#include "fixtures/reading.hpp"

namespace tandem::experiments {
namespace {

using namespace std::string_literals;
using test::matrix_in;
using test::matrix_refusal;
using test::Rows;
using testing::HasSubstr;

TEST(NumberTable, IsTheSameHoweverItWasSaved) {
  for (const std::string bytes :
       {"1.5 -2\n3 400\n", "1.5,-2\r\n,\r\n3,400", " 1.5 ,  -2 ,\n 3 , 4e2 ,\n", "1,5;-2\n3;400\n",
        "1,5\t−2\n3\t400\n", "1,5 -2\n3 400\n", "\"1,5\",\"-2\"\n\"3\",\"400\"\n",
        "0.15D+01 -2.\n+3 0.4+003\n", "# c\n% c\n1.5 -2\n\n3 400\n",
        "Results for 2024\n\nx,y\n1.5,-2\n3,400\n", "2024 results;;\nx;y\n1,5;-2\n3;400\n",
        "sep=;\n1,5;-2\n3;400\n", ",0,1\n0,1.5,-2\n1,3,400\n",
        "\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 3 400\n", "town,x,y\nSan Marino,1.5,-2\nBern,3,400\n",
        "a 1.5 -2\nb 3 400\n", "1.5\t\t-2\n3\t\t400\n", "(1.5+0j) (-2-0j)\n3+0i 4e+2+0e-1j\n"}) {
    EXPECT_EQ(matrix_in(bytes), (Rows{{1.5, -2}, {3, 400}})) << bytes;
  }
}

TEST(NumberTable, ReadsComplexNumbers) {
  EXPECT_EQ(matrix_in("1+2j,(1e-3-2.5j),3i,1+-2j,1 - i"),
            (Rows{{{1, 2}, {1e-3, -2.5}, {0, 3}, {1, -2}, {1, -1}}}));
}

TEST(NumberTable, KeepsIntegersExact) {
  const OpenMatrix file({"m", "9007199254740993 -1\n"}, {});
  EXPECT_EQ(natural_word(file.reader().header()), tcu::WordType::int64);
  EXPECT_THAT(read_dense<tcu::Integer>(file.reader()), testing::ElementsAre(9007199254740993, -1));
}

TEST(NumberTable, AFaultHasItsLineAndItsCause) {
  for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {"1 2 3\n4 5\n", "m:2: this row has 2 cells but line 1 has 3"},
           {"1,2,3\n4,,6\n", ":2: cell 2 is empty"},
           {"1,2,3\n,5,6\n", ":2: cell 1 is empty"},
           {",2,3\n4,5,6\n7,8,9\n", ":1: its first cell is empty"},
           {"1 2\n3 inf\n", ":2: 'inf' is not a finite number"},
           {"nan\n1\n", ":1: 'nan' is not a finite number"},
           {"#N/A\n1\n", ":1: '#N/A' is not a finite number"},
           {"1\n#DIV/0!\n", ":2: '#DIV/0!' is not a finite number"},
           {"x\nabout 1.5\n1\n", ":2: 'about 1.5' is not a number"},
           {"x\n1\n\"\"\n2\n", ":3: its cell is empty"},
           {"1.5x\n1\n", ":1: '1.5x' is not a finite number"},
           {"1 x\n3 4\n", ":1: 'x' is not a finite number"},
           {"x 2\n3 4\n", ":1: 'x' stands where the next row has a number"},
           {"1 1e999\n", "'1e999' is not a finite number"},
           {"1 2\n3 4\nsum 6\n", ":3: 'sum' is not"},
           {"1,5;2\n3;2.5\n", ":2: '2.5' and line 1's '1,5' have different decimal marks"},
           {"only words\n", "has no rows of numbers"},
           {"graph { a }", "a format of graphs"}}) {
    EXPECT_THAT(matrix_refusal(bytes), HasSubstr(cause)) << bytes;
  }
}

TEST(NumberTable, AnAmbiguityNamesTheOptionThatSettlesIt) {
  for (const std::string bytes : {"1,234;5\n", "1.234;5\n", "\"1,234\",5\n"}) {
    EXPECT_THAT(matrix_refusal(bytes), HasSubstr("--decimal")) << bytes;
  }
  EXPECT_EQ(matrix_in("1,234;5\n", {.decimal = ','}), (Rows{{1.234, 5}}));
  EXPECT_EQ(matrix_in("1,234;5\n", {.decimal = '.'}), (Rows{{1234, 5}}));
  EXPECT_EQ(matrix_in("1.234,5;0,5\n"), (Rows{{1234.5, 0.5}}));
  EXPECT_THAT(matrix_refusal("1,5\n2\n"), HasSubstr("--decimal comma"));
  EXPECT_EQ(matrix_in("1,5\n2\n", {.decimal = ','}), (Rows{{1.5}, {2}}));

  EXPECT_THAT(matrix_refusal("0,1\n1.5,2\n"), HasSubstr("--skip-lines 1"));
  EXPECT_EQ(matrix_in("0,1\n1.5,2\n", {.skip_lines = 1}).size(), 1U);
  EXPECT_EQ(matrix_in("0,1\n1.5,2\n", {.skip_lines = 0}).size(), 2U);
}

TEST(NumberTable, AVectorWithDecimalCommasIsNotTakenForTwo) {
  test::Folder folder;
  for (const char* bytes : {"1,5\n2,25\n3,0\n", "signal\n1,5\n2,25\n3,0\n"}) {
    const std::string path = folder.file("x.csv", bytes);
    test::expect_refusal(test::tandem_with("run dft", {path}), "--decimal comma");
    EXPECT_EQ(test::json_of("run dft --decimal comma", {path})["result"]["transforms"], 1);
    EXPECT_EQ(test::json_of("run dft --decimal point", {path})["result"]["transforms"], 2);
  }
}

TEST(Npy, AFaultHasItsCause) {
  using test::npy_header;
  EXPECT_EQ(matrix_in(npy_header(">i2", "2,") + "\xFF\xFE\1\0"s), (Rows{{-2}, {256}}));
  for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {npy_header("|u1", "2, 2") + "abc", "4 entries are declared and 3 found"},
           {npy_header("|u1", "1000000000000, 1000") + "abc", "are declared and 3 found"},
           {npy_header("|u1", "1000000000000, 1000000000000"), "malformed"},
           {npy_header("|u1", "1, 1, 1") + "a", "3 dimensions"},
           {npy_header("|u1", "0,"), "empty"},
           {npy_header("|O", "1,"), "its type '|O' is not read"},
           {npy_header("|V2", "1,"), "bfloat16"},
           {npy_header("<V1", "1,"), "float8"},
           {npy_header("<c32", "1,"), "astype(complex)"},
           {npy_header("<f2", "1, 2") + "\0\0\0\x7C"s, "entry [0, 1]: it is not a finite number"},
           {npy_header("<u8", "1,") + std::string(8, '\xFF'), "above 2^63"},
           {npy_header("<f8", "1,").substr(0, 30), "ends inside its header"}}) {
    EXPECT_THAT(matrix_refusal(bytes), HasSubstr(cause));
  }
}

TEST(Boeing, FollowsAFormatThroughItsBrackets) {
  const auto file = [](const std::string& format, const std::string& lines, const char* values) {
    return "title\n9 1 1 " + lines + " 3\nRUA 2 2 4 0\n(3(I2)) (2(2I1)) " + format +
           " (4(F4.0))\nF 1 0\n 1 3 5\n1212\n" + values + "  9.\n  9.\n  9.\n";
  };
  for (const auto& [format, lines, values] :
       std::vector<std::tuple<const char*, const char*, const char*>>{
           {"(4(1PE7.1))", "1", "1.0E+002.0E+003.0E+004.0E+00\n"},
           {"(1P,2(2ES7.1E2))", "1", "1.0E+002.0E+003.0E+004.0E+00\n"},
           {"(2(1X,F3.1))", "2", "| 10| 20\n| 30| 40\n"},
           {"(2X,F2.0,2(F3.0))", "2", "  1.2.03.0\n4.0\n"},
           {"(F2.0/3(F3.0,:))", "2", "1.\n2.03.04.0\n"},
           {"(T3,4F2.0)", "1", "9.1.2.3.4.\n"},
           {"(F3.0,-1P,3F3.1)", "1", "1.00.20.30.4\n"}}) {
    const Rows rows = matrix_in(file(format, lines, values));
    for (std::size_t k = 0; k < 4; ++k)
      EXPECT_DOUBLE_EQ(rows[k % 2][k / 2].real(), static_cast<double>(k + 1)) << format;
  }
  EXPECT_THAT(matrix_refusal(file("(F4.0)", "1", "  1.  2.  3.  4.\n")),
              HasSubstr("run into the right-hand sides"));
  for (const char* const format : {"(TL5,4F4.0)", "(4A4)", "(4(F4.0)", "(9999(9999(9F4.0)))"})
    EXPECT_THAT(matrix_refusal(file(format, "1", "")), HasSubstr("no Fortran format")) << format;
}

}  // namespace
}  // namespace tandem::experiments
