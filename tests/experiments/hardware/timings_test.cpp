#include <tandem/experiments/hardware/timings.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <gmock/gmock.h>

namespace tandem::experiments {
namespace {

using testing::HasSubstr;

struct ReadTimings {
  explicit ReadTimings(const std::string& text, const Reading& reading = {}) {
    Source source({"t", text}, reading, Use::numbers);
    std::vector<std::string> notes;
    try {
      for (const detail::Timing& t : detail::read_timings(source, notes))
        rows.push_back({t.rows, t.inner, t.cols, std::round(1e6 * t.seconds), t.products});
      for (const std::string& note : notes) said += note;
    } catch (const InputError& error) {
      said = error.what();
    }
  }

  /// With the time in µs.
  std::vector<std::array<double, 5>> rows;
  std::string said;
};

TEST(Timings, EveryLayoutGivesTheSameProductsAndSaysWhatItLeftOut) {
  const decltype(ReadTimings::rows) wanted{
      {16, 32, 24, 3000, 1}, {40, 64, 48, 5000, 1}, {72, 8, 80, 7000, 1}};
  for (const auto& [text, said] : std::vector<std::pair<std::string, std::string>>{
           {"m n k time (ms) rate\n16 24 32 3 9\n40 48 64 5 9\n72 80 8 7 9\n",
            "t: read as 3 timings, with rows from 'm', inner from 'k', cols from 'n' and the time "
            "in ms from 'time (ms)'; ignored: column 'rate'"},
           {"time [ms] m n k\n3 16 24 32\n5 40 48 64\n7 72 80 8\n", "'time [ms]'"},
           {"m n k time in ms GB/s\n16 24 32 3 9\n40 48 64 5 9\n72 80 8 7 9\n", "column 'GB/s'"},
           {"m n k avg time (ms) std (ms)\n16 24 32 3 1\n40 48 64 5 1\n72 80 8 7 1\n",
            "column 'std (ms)'"},
           {"m n k \"time (ms)\" ops/s\n16 24 32 3 9\n40 48 64 5 9\n72 80 8 7 9\n",
            "column 'ops/s'"},
           {" Run 2\n-----\n m   n   k   peak rate   time (usec)\n-----\n16  24  32   9   3000\n40 "
            " 48  64   9   5000\n72  80   8   9   7000\nDone.\n",
            "text on lines 1, 8; column 'peak rate'"},
           {"     M     N     K  ms\n0  16.0  24.0  32.0  3\n1  40.0  48.0  64.0  5\n2  72.0  80.0 "
            " 8.0  7\n",
            "column of row numbers"},
           {"    M   N   K  best run (ms)\n7  16  24  32  3\n2  40  48  64  5\n4  72  80   8  7\n",
            "column of row numbers"},
           {"\"m\" \"n\" \"k\" \"ms\"\n\"1\" 16 24 32 3\n\"2\" 40 48 64 5\n\"3\" 72 80 8 7\n",
            "column of row numbers"},
           {"     device   m   n   k  time (ms)  % peak\n"
            "4  RTX 3090  16  24  32          3    55.5\n"
            "0  RTX 3090  40  48  64          5    55.5\n"
            "9  RTX 3090  72  80   8          7    55.5\n",
            "row numbers, 'device', '% peak'"},
           {"GPU      tile m m  n  k  kernel µs\n"
            "RTX 3090 128    16 24 32 3000\n"
            "RTX 3090 128    40 48 64 5000\n"
            "RTX 3090 128    72 80 8  7000\n",
            "columns 'GPU', 'tile m'"},
           {"m n k time_ms\n16 24 32 3 ms\n40 48 64 5 ms\n72 80 8 7 ms\n", "column 5"},
           {"m,n,k,group_size,dev_time/ms\n16,24,32,128,3\n40,48,64,128,5\n72,80,8,128,7\n",
            "column 'group_size'"},
           {"m,n,k,ms\n1,16,24,32,3\n2,40,48,64,5\n3,72,80,8,7\n", "column of row numbers"},
           {"id m n k ms\n1 16 24 32 3\n2 40 48 64 5\n3 72 80 8 7\n", "column 'id'"},
           {"card    m   n   k  best run (ms)\nGPU 1  16  24  32  3\nGPU 1  40  48  64  5\nGPU 1  "
            "72  80   8  7\n",
            "column 'card'"},
           {"m n k ms remark\n16 24 32 3\n40 48 64 5 cold\n72 80 8 7 too hot\n", "'remark'"},
           {"m   n   k   dtype ms\n16  24  32  float 3\n40  48  64  float 5\n72  80  8   float 7\n",
            "column 'dtype'"},
           {"| m | n | k | time (ms) |\n|---|---|---|---|\n| 16 | 24 | 32 | 3 |\n| 40 | 48 | 64 | "
            "5 |\n| 72 | 80 | 8 | 7 |\n",
            "'time (ms)'"},
           {"# m n k ms\n# m and n are sides\n16 24 32 3\n#8 8 8 1\n40 48 64 5\n72 80 8 7\n",
            "the comment on lines 2, 4"},
           {"m,n,k,ms\n16,24,32,3\nm,n,k,ms\n40,48,64,5\nus,k,m,n\n7000,8,72,80\n",
            "under another header"},
           {"m,n,k,ms\n16,24,32,3\n40,48,64,5\n72,80,8,7\nTotal,,,15\n", "the total on line 5"},
           {"of,m,n,k,ms\na,16,24,32,3\nb,40,48,64,5\nc,72,80,8,7\nSum,128,152,104,15\n",
            "the total on line 5"},
           {"m,n,k,batch,grouped,iters,ms\n16,24,32,1,0.0,9,3\n40,48,64,1,0,9,5\n72,80,8,1,0,9,7\n",
            "columns 'batch', 'grouped', 'iters'"}}) {
    const ReadTimings read(text);
    EXPECT_EQ(read.rows, wanted) << text << read.said;
    EXPECT_THAT(read.said, HasSubstr(said)) << text;
  }
}

TEST(Timings, AColumnThatChangesTheFitIsHonouredOrRefused) {
  EXPECT_EQ(ReadTimings("m,n,k,batch_count,us\n2,3,4,16,5\n").rows.at(0),
            (std::array{2., 4., 3., 5., 16.}));
  EXPECT_EQ(ReadTimings("m;n;k;us\n1.024;3;4;5\n", {.decimal = ','}).rows.at(0)[0], 1024);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"m,n,k,Batch Size,us\n2,3,4,16,5\n",
            ":2: 'Batch Size' is '16', so the time may be that of a batch"},
           {"m,n,k,grouped_gemm,us\n2,3,4,1,5\n", "'grouped_gemm' is '1'"},
           {"m,n,k,iters,total_ms\n2,3,4,10,5\n", "divide the time"},
           {"m,n,k,sparsity,ms\n2,3,4,2:4,5\n", "dense products"},
           {"m,n,k,dtype,ms\n2,3,4,half,5\n2,3,4,float,9\n",
            ":3: 'dtype' is 'float', and above it is 'half'"},
           {"m,n,k,cpu_ms,gpu_ms\n2,3,4,5,6\n", "both 'cpu_ms' and 'gpu_ms'"},
           {"m,n,k,dev_us,host_us\n2,3,4,5,6\n", "both 'dev_us' and 'host_us'"},
           {"m,n,k,time,warmup_ms\n2,3,4,5,6\n", "the time may be 'time' or 'warmup_ms'"},
           {"m,n,k,ms_mean,tokens_s\n2,3,4,5,6\n", "the time's unit"},
           {"m,n,k,ms\n1,1,1,1\n2,2,2,8\n3,3,3,27\n", "3 timings"},
           {"m n k gpu ms trans A\n16 24 32 RTX 3090 5 N\n",
            "line 2 is read as 16 | 24 | 32 | RTX | 3090"},
           {" % peak  m  n  k  ms\n   55.5  2  3  4   5\n", "ignored: column 'peak'"},
           {"m,n,k,time,std (ms)\n2,3,4,5,6\n", "the time's unit"},
           {"m,n,k,gpu,ms\n2,3,4,a,5\n2,3,4,b,9\n", "warning: 'gpu' differs"},
           {"m,n,k,ms\n2,3,4,1,5\n", ":2: the number '5' in column 5 has no title"},
           {"m n k ms\n2 3 4 1 5\n", ":1: the words of this header"},
           {"m n k best run (ms)\n1 9 9 9 5\n2 9 8 9 5\n3 9 9 7 5\n",
            ":1: the words of this header"},
           {"m n k rate ms\n2 3 4 9 5\n2 3 9 5\n", ":3: this row has 4 cells"},
           {"m,n,k,ms\n2,3,4,5\n3,4,5,6\n5,7,9,11\n", ":4: this row is the total"},
           {"of,m,n,k,ms\na,2,3,4,5\nb,4,5,6,7\nmean,3,4,5,6\n",
            ":4: the row 'mean' may be a summary"},
           {"m;n;k;us\n1.000;3;4;5\n", "--decimal"},
           {"{\"benchmarks\": []}", "it is JSON; save the timings as CSV"},
           {"\x93NUMPY", "the format npy; save the timings as CSV"},
           {"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"}})
    EXPECT_THAT(ReadTimings(text).said, HasSubstr(cause)) << text;
}

}  // namespace
}  // namespace tandem::experiments
