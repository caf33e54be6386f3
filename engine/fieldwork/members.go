package fieldwork

// memberOptions say what each member of a site stands for there.
type memberOptions struct {
	PlotArea   string `flag:"plot-area" label:"Plot area (m²)" when:"!plot-radius;!site-total" help:"A number, or a column of the results or the sites. Gives amounts per hectare."`
	PlotRadius string `flag:"plot-radius" label:"Plot radius (m)" when:"!plot-area;!site-total" help:"A number, or a column of the results or the sites. With nested plots, each tree has its own."`
	SiteTotal  string `flag:"site-total" label:"Members at the site in all" when:"!plot-area;!plot-radius" help:"When only some were examined: the column that counts them all, such as a village's households."`
	MemberName string `flag:"member-name" blank:"Automatic" label:"Members are called" help:"A plural, such as trees."`
	Survey     string `flag:"survey" label:"Surveys" column:"category" of:"results" group:"More settings" help:"For a list that holds several surveys of the same sites, such as years: the column that tells them apart."`
}
