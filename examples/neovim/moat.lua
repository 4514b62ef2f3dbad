-- Copy this file to ~/.config/nvim/plugin/. It needs Neovim 0.11 or later, and moat on the PATH.
vim.lsp.config('moat', {
  cmd = { 'moat', 'lsp' },
  filetypes = { 'java', 'kotlin', 'scala' },
  -- The first marker that is found wins, so the top of a multi-module build comes first.
  root_markers = { 'settings.gradle.kts', 'settings.gradle', '.git', 'pom.xml' },
  -- init_options = { rules = { 'hot.rules' }, classpath = { 'lib/*' } },
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
})
vim.lsp.enable('moat')
