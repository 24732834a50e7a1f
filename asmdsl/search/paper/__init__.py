"""Hong and Cho's annealer, as the paper gives it."""

from asmdsl.search.paper.runs import Run, anneal, best_visited, require_paper_model, search_paper

__all__ = ["Run", "anneal", "best_visited", "require_paper_model", "search_paper"]
