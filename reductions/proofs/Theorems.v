(** Every statement of Statements.v, with the theorem that proves it. *)
From Tandem Require Import Statements.
From Tandem Require Rounding Transfer IoBounds Attention Phases Sketches TransformIos.
From Tandem Require Time TimeBounds TransformTime TransformValues Solutions.
Local Open Scope nat_scope.

Theorem all_io_bounds M : 1 <= M -> io_bounds M.
Proof.
  intros Memory; split.
  - exact (IoBounds.input_and_output_proved M).
  - exact (IoBounds.product_bound_proved M Memory).
  - exact (IoBounds.squaring_bound_proved M Memory).
  - exact (IoBounds.elimination_bound_proved M Memory).
  - exact (IoBounds.block_elimination_bound_proved M Memory).
  - exact (IoBounds.closure_bound_proved M Memory).
  - exact (IoBounds.multiplication_bound_proved M Memory).
  - exact (IoBounds.evaluation_bound_proved M Memory).
  - intros; now apply Attention.attention_bound_proved.
  - intros; now apply Phases.seidel_bound_proved.
  - intros; now apply Sketches.sketch_bound_proved.
  - exact (IoBounds.certified_bound_proved M Memory).
  - exact (TransformIos.transforms_need_ios M Memory).
Qed.

Theorem all_time_bounds u : 1 <= side u -> time_bounds u.
Proof.
  intros Side; split.
  - exact (Time.direct_bound_proved u Side).
  - exact (Time.shared_bound_proved u Side).
  - exact (Time.scheme_bound_proved u Side).
  - exact (TimeBounds.product_time_bound_proved u Side).
  - exact (TimeBounds.squaring_time_bound_proved u Side).
  - exact (TimeBounds.elimination_time_bound_proved u Side).
  - exact (TimeBounds.block_elimination_time_bound_proved u Side).
  - exact (TimeBounds.closure_time_bound_proved u Side).
  - exact (TimeBounds.multiplication_time_bound_proved u Side).
  - exact (TimeBounds.seidel_time_bound_proved u Side).
  - exact (TransformTime.transforms_need_time u Side).
Qed.

Theorem everything : statements.
Proof.
  split; [|exact Transfer.all_transfer|exact all_io_bounds|exact all_time_bounds
          |exact Solutions.all_solutions].
  apply Rounding.all_rounding. intros k.
  now apply (Qle_trans _ _ _ (TransformValues.euler_above_euler k)).
Qed.
