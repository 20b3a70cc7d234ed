"""The products of a transformer's prefill: one pass over all tokens, with no mask and no cache."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import InputError
from .config import Config
from .layers import Layer, Model, merged, whole_number

# The ends of the names in `architectures`, and the head that each stands for.
_HEADS = {
    "ForCausalLM|LMHeadModel|ForMaskedLM|ForConditionalGeneration": "logits for every token",
    "For(Sequence|Image)Classification": "a classifier",
    "ForTokenClassification|ForQuestionAnswering": "labels for every token",
    "(?<!Heads)(?<!Head)(?<!Reward)(?<!Encoder)Model": "no head",
}


def read_config(entries: Mapping[str, Any], tokens: int | None, batch: int) -> Model:
    warnings = []
    if isinstance(entries.get("text_config"), Mapping):
        warnings.append("only text_config is counted, and the model's other towers are left out")
        entries = {**entries["text_config"], "architectures": entries.get("architectures")}
    config = Config(entries)
    if config.family.layout == "vision":
        if tokens not in (None, _patches(config) + 1):
            raise InputError(f"the image fixes {_patches(config) + 1} tokens; drop tokens")
        tokens = _patches(config) + 1
    if tokens is None:
        raise InputError("a config does not say how long the input is; give tokens, such as 2048")

    prefill = _Prefill(config, tokens, batch)
    layers = merged(prefill.layers(), join_names=True)
    config.refuse_unread()
    if tokens > config.size("max_position_embeddings", tokens) and not config.get("rope_scaling"):
        warnings.append(f"{tokens} tokens are more than the model has positions for")
    if config.get("auto_map"):
        warnings.append("auto_map names code of the model's own, which is taken to do the "
                        f"products of {config.model_type}")
    sides = " in encoder and decoder alike" * (config.family.layout == "encoder-decoder")
    note = (f"read as {config.model_type}: a prefill of {tokens} tokens{sides}, at a batch of "
            f"{batch}, with full unmasked scores and {prefill.head}")
    return Model(layers, [note, *(f"warning: {warning}" for warning in warnings)])


def _patches(config: Config) -> int:
    patch = config.size("patch_size")
    return (config.size("image_size", least=patch) // patch) ** 2


class _Prefill:
    def __init__(self, config: Config, tokens: int, batch: int) -> None:
        self.config, self.tokens, self.batch = config, tokens, batch
        self.width = config.size("hidden_size")
        self.heads = config.size("num_attention_heads")
        usual = "Model" if config.family.layout == "vision" else "ForCausalLM"
        self.architecture = str((config.typed("architectures", []) or [usual])[0])
        self.head = next((head for end, head in _HEADS.items()
                          if re.search(f"({end})$", self.architecture)), "")

    def layers(self) -> Iterator[Layer]:
        config, layout = self.config, self.config.family.layout
        config.expect("position_embedding_type", "absolute")
        for kind in config.typed("layer_types", []):
            if kind not in ("full_attention", "sliding_attention"):
                raise config.unhandled("layer_types")
        if config.model_type == "bloom":  # whose code pays no heed to n_inner
            config.expect("intermediate_size", 4 * self.width)
        blocks = attentions = config.size("num_hidden_layers")
        if layout == "encoder-decoder":  # cross-attention has the sizes of self-attention
            decoders = config.size("num_decoder_layers", blocks)
            blocks, attentions = blocks + decoders, blocks + 2 * decoders
        if layout == "vision":
            pixels = config.size("num_channels") * config.size("patch_size") ** 2
            yield Layer("patch_embedding", self.batch * _patches(config), pixels, self.width)
        embedding = config.size("word_embed_proj_dim", self.width)
        resized = int(embedding != self.width)
        sparse = self._sparse_blocks(blocks)

        yield self._linear("project_in", embedding, self.width, resized)
        latent = config.family.attention == "latent"
        yield from self._latent_attention(attentions) if latent else self._attention(attentions)
        if sparse < blocks:
            fourfold = 4 * self.width if config.family.mlp == "fourfold" else None
            yield from self._mlp("", config.size("intermediate_size", fourfold), blocks - sparse)
        if config.family.experts:
            yield from self._experts(sparse)
        yield self._linear("project_out", self.width, embedding, resized)
        yield from self._head(embedding)

    def _linear(self, name: str, inner: int, cols: int, count: int = 1) -> Layer:
        return Layer(name, self.batch * self.tokens, inner, cols, 1, count)

    def _attend(self, key: int, value: int, count: int) -> Iterator[Layer]:
        yield Layer("scores", self.tokens, key, self.tokens, self.batch * self.heads, count)
        yield Layer("context", self.tokens, self.tokens, value, self.batch * self.heads, count)
        yield self._linear("o_proj", self.heads * value, self.width, count)

    def _attention(self, count: int) -> Iterator[Layer]:
        config, shared, depth = self.config, self.heads, self.width // self.heads
        if config.family.attention == "grouped":
            shared = config.size("num_key_value_heads", shared)
            depth = config.size("head_dim", depth)
        elif self.width % self.heads:
            raise InputError(f"{self.heads} heads do not divide a width of {self.width}; "
                             "correct one of them")
        if config.family.attention == "multi-query":
            multi_query = config.typed("multi_query", True)
            if config.typed("new_decoder_architecture", False):
                shared = config.size("num_kv_heads", shared)
            elif multi_query:
                shared = 1
        config.expect("num_key_value_heads", shared)
        config.expect("head_dim", depth)
        if self.heads % shared:
            raise InputError(f"{shared} key heads do not divide {self.heads} heads; "
                             "correct one of them")
        yield self._linear("q_proj", self.width, self.heads * depth, count)
        yield self._linear("k_proj", self.width, shared * depth, count)
        yield self._linear("v_proj", self.width, shared * depth, count)
        yield from self._attend(depth, depth, count)

    def _latent_attention(self, count: int) -> Iterator[Layer]:
        """DeepSeek's, with keys and values expanded from the latent vectors."""
        self.config.expect("num_key_value_heads", self.heads)
        plain, rotary, value, rank = map(self.config.size, (
            "qk_nope_head_dim", "qk_rope_head_dim", "v_head_dim", "kv_lora_rank"))
        query_rank = self.config.nullable_size("q_lora_rank")
        queries = self.heads * (plain + rotary)
        if query_rank:
            yield self._linear("q_a_proj", self.width, query_rank, count)
            yield self._linear("q_b_proj", query_rank, queries, count)
        else:
            yield self._linear("q_proj", self.width, queries, count)
        yield self._linear("kv_a_proj", self.width, rank + rotary, count)
        yield self._linear("kv_b_proj", rank, self.heads * (plain + value), count)
        yield from self._attend(plain + rotary, value, count)

    def _mlp(self, prefix: str, hidden: int, count: int,
             rows: int | None = None, products: int = 1) -> Iterator[Layer]:
        rows = self.batch * self.tokens if rows is None else rows
        gated = self.config.family.mlp == "gated"
        if self.config.family.layout == "encoder-decoder":
            gated = self.config.typed("feed_forward_proj", "relu").startswith("gated-")
            gated = self.config.typed("is_gated_act", gated)
        if gated:
            yield Layer(f"{prefix}gate_proj", rows, self.width, hidden, products, count)
        yield Layer(f"{prefix}up_proj", rows, self.width, hidden, products, count)
        yield Layer(f"{prefix}down_proj", rows, hidden, self.width, products, count)

    def _sparse_blocks(self, blocks: int) -> int:
        config = self.config
        if config.family.experts == "deepseek":
            config.expect("moe_layer_freq", 1)
            return max(0, blocks - config.size("first_k_dense_replace", least=0))
        if config.family.experts == "qwen":
            step, dense = config.size("decoder_sparse_step", 1), config.typed("mlp_only_layers", [])
            dense = {whole_number("one of mlp_only_layers", block, least=0) for block in dense}
            return blocks // step - sum(block in range(step - 1, blocks, step) for block in dense)
        return blocks if config.family.experts else 0

    def _experts(self, count: int) -> Iterator[Layer]:
        config, rule = self.config, self.config.family.experts
        experts, chosen = config.size("num_experts"), config.size("num_experts_per_tok")
        if chosen > experts:
            raise InputError(f"each token takes {chosen} of {experts} experts; correct one of them")
        hidden = config.size("intermediate_size" if rule == "mixtral" else "moe_intermediate_size")
        yield self._linear("router", self.width, experts, count)
        rows, fuller = divmod(self.batch * self.tokens * chosen, experts)
        yield from self._mlp("experts.", hidden, count, rows + 1, fuller)
        yield from self._mlp("experts.", hidden, count, rows, experts - fuller)
        if rule == "deepseek":
            hidden *= config.nullable_size("n_shared_experts")
            yield from self._mlp("shared.", hidden, count)
        if config.model_type == "qwen2_moe":
            hidden = config.size("shared_expert_intermediate_size", least=0)
            yield from self._mlp("shared.", hidden, count)
            yield self._linear("shared.gate", self.width, 1, count)

    def _head(self, width: int) -> Iterator[Layer]:
        config, layout = self.config, self.config.family.layout
        labels = config.size("num_labels", len(config.typed("id2label", {})) or 2)
        if self.head == "logits for every token" and layout != "vision":
            yield self._linear("lm_transform", width, width, int(layout == "encoder"))
            yield self._linear("lm_head", width, config.size("vocab_size"))
        elif self.head == "no head":
            if layout == "vision" or layout == "encoder" and config.model_type != "distilbert":
                yield Layer("pooler", self.batch, width, config.size("pooler_output_size", width))
        elif self.head == "a classifier" and layout in ("encoder", "vision"):  # of the first token
            yield Layer("pooler", self.batch, width, width, count=int(layout == "encoder"))
            yield Layer("classifier", self.batch, width, labels)
        elif self.head and layout in ("encoder", "decoder"):
            span = self.architecture.endswith("QuestionAnswering")
            yield self._linear("classifier", width, 2 if span else labels)
        else:
            raise config.unhandled("architectures")
