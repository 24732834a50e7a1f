"""`asmdsl lsp`: the API and `editing`, in the words of the Language Server Protocol."""
