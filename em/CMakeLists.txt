tandem_library(em PUBLIC_HEADERS
  internal_memory machine paged_memory replacement word_memory policies/belady policies/clock
  policies/fifo policies/frame_policy policies/lru
  stores/address_space stores/block_table stores/disk_store stores/store traces/lru_counter
  traces/stack_distances traces/trace traces/trace_writers)
tandem_sources(tandem_em .)
target_link_libraries(tandem_em PRIVATE Boost::headers tandem_stxxl)
